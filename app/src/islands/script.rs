//! Calling JavaScript that has no bindings.

use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{
    JsFuture,
    js_sys::{Array, Function, Promise, Reflect},
};

pub(super) fn call(target: &JsValue, method: &str, arguments: &[&JsValue]) -> Result<JsValue, JsValue> {
    Reflect::get(target, &method.into())?
        .dyn_into::<Function>()?
        .apply(target, &arguments.iter().collect::<Array>())
}

/// For a method that returns a promise.
pub(super) async fn ask(target: &JsValue, method: &str, arguments: &[&JsValue]) -> Result<JsValue, JsValue> {
    JsFuture::from(call(target, method, arguments)?.dyn_into::<Promise>()?).await
}

/// `{ name: value }`.
pub(super) fn object(name: &str, value: &JsValue) -> Result<JsValue, JsValue> {
    let object = wasm_bindgen_futures::js_sys::Object::new();
    Reflect::set(&object, &name.into(), value).map(|_| object.into())
}
