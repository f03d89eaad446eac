//! Small comforts.

use leptos::{ev, prelude::*, task::spawn_local};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, js_sys};
use web_sys::{HtmlElement, HtmlSelectElement};

use crate::style::Look;

const DOUBLE_CLICK_MILLISECONDS: f64 = 1500.0;

/// Escape closes a dialog, and a double click sends a form once.
#[island]
pub fn Conveniences() -> impl IntoView {
    Effect::new(|| {
        window_event_listener(ev::keydown, |event| {
            if let Some(close) =
                document().get_element_by_id("dialog-close").filter(|_| event.key() == "Escape")
            {
                close.unchecked_into::<HtmlElement>().click();
            }
        });
        let last_sent = StoredValue::new(f64::NEG_INFINITY);
        window_event_listener(ev::submit, move |event| {
            if event.time_stamp() - last_sent.get_value() < DOUBLE_CLICK_MILLISECONDS {
                event.prevent_default();
            } else {
                last_sent.set_value(event.time_stamp());
            }
        });
        // Tells the browser tests that the islands are awake.
        document().body().map(|body| body.set_attribute("data-hydrated", ""));
    });
    view! { <span hidden></span> }
}

#[island]
pub fn CopyButton(text: String) -> impl IntoView {
    let label = RwSignal::new("Copy");
    let copy = move |_| {
        // Browsers offer the clipboard only to secure pages.
        let written = window()
            .is_secure_context()
            .then(|| JsFuture::from(window().navigator().clipboard().write_text(&text)));
        spawn_local(async move {
            let copied = if let Some(written) = written { written.await.is_ok() } else { false };
            label.set(if copied { "Copied" } else { "Select it and copy by hand" });
        });
    };
    view! { <button type="button" aria-live="polite" on:click=copy class=format!("needs-script {}", Look::Plain.button())>{label}</button> }
}

#[island]
pub fn PrintButton() -> impl IntoView {
    view! { <button type="button" on:click=|_| drop(window().print()) class=format!("needs-script {}", Look::Primary.button())>"Print"</button> }
}

/// Picks the browser's time zone in the form's `zone` field, unless one has been chosen.
#[island]
pub fn ZoneGuess() -> impl IntoView {
    Effect::new(|| {
        guess_zone();
    });
    view! { <span hidden></span> }
}

fn guess_zone() -> Option<()> {
    let select: HtmlSelectElement = document().get_element_by_id("zone")?.dyn_into().ok()?;
    let options = js_sys::Intl::DateTimeFormat::default().resolved_options();
    let zone = js_sys::Reflect::get(&options, &"timeZone".into())
        .ok()?
        .as_string()
        .filter(|_| select.value() == "UTC")?;
    select.set_value(&zone);
    if select.selected_index() < 0 {
        select.set_value("UTC");
    }
    Some(())
}
