//! The wasm entry point. The islands export themselves from `billfold_app`.

#![cfg(target_arch = "wasm32")]

use billfold_app as _;

#[wasm_bindgen::prelude::wasm_bindgen]
pub fn hydrate() {
    console_error_panic_hook::set_once();
    leptos::mount::hydrate_islands();
}
