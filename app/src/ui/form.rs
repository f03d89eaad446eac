//! Forms that call server functions. `web::forms` is the other half.

use billfold_service::IdempotencyKey;
use icondata_lu::{LuCircleAlert, LuCircleHelp};
use leptos::{context::Provider, prelude::*};

use super::{Callout, Hidden, Tone};
use crate::{
    failure::Failure,
    style::Look,
    web::{Submission, Visit},
};

/// What the enclosing form last sent, if it came back unfinished.
#[derive(Clone)]
pub(super) struct Returned(pub(super) Option<Submission>);

/// What the form for `action` last sent, if it came back unfinished.
pub(crate) fn submitted(action: &str) -> Option<Submission> {
    let submission = use_context::<Option<Submission>>().flatten()?;
    let sent = submission.fields.text("_action");
    (sent == action || sent.is_empty()).then_some(submission)
}

#[component]
pub(crate) fn Form(
    /// The server function's `PATH`.
    action: &'static str,
    #[prop(into)] submit: String,
    #[prop(default = Look::Primary)] look: Look,
    children: Children,
) -> impl IntoView {
    let submission = submitted(action);
    // The key is kept after a server fault, which leaves it unknown whether the first try went through.
    let in_doubt = submission.as_ref().filter(|submission| submission.failure.status().is_server_error());
    let once = in_doubt.map_or_else(
        || IdempotencyKey::fresh_text(&Visit::current()),
        |first| first.fields.text("_once").to_owned(),
    );
    let returned = Returned(submission.clone());
    let fields = view! { <Provider value=returned>{children()}</Provider> };

    let (problem, question, submit) =
        match submission.filter(Submission::claim_failure).map(|submission| submission.failure) {
            Some(Failure::Confirm(sentence)) => (None, Some(sentence), "Confirm".to_owned()),
            failure => (failure.map(|failure| failure.message().to_owned()), None, submit),
        };
    let question = question.map(|sentence| {
        view! {
            <Hidden name="_confirmed" value=sentence.clone()/>
            <Callout tone=Tone::Warn icon=LuCircleHelp title=sentence alert=true/>
        }
    });
    view! {
        <form method="post" novalidate class="flex flex-col gap-4">
            {problem.map(|title| view! { <Callout tone=Tone::Bad icon=LuCircleAlert title alert=true/> })}
            <Hidden name="_action" value=action/>
            <Hidden name="_once" value=once/>
            {fields}
            {question}
            <button class=look.button()>{submit}</button>
        </form>
    }
}

/// A form that is only a button. The page shows its failure.
#[component]
pub(crate) fn Press(
    action: &'static str,
    #[prop(optional)] with: Vec<(&'static str, String)>,
    #[prop(optional)] look: Look,
    children: Children,
) -> impl IntoView {
    view! {
        <form method="post" class="relative">
            <Hidden name="_action" value=action/>
            {with.into_iter().map(|(name, value)| view! { <Hidden name value/> }).collect_view()}
            <button class=look.button()>{children()}</button>
        </form>
    }
}
