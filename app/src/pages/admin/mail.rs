//! The mail outbox.

use billfold_service::notifications::{self, Mail, MailState};

use crate::pages::prelude::*;

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let page = notifications::outbox(&visit, &visit.admin()?, visit.cursor()).await?;
    let chosen = page.items.iter().find(|mail| mail.id.to_string() == visit.query().text("item")).cloned();
    let row = |mail: Mail| {
        let badge = match mail.state {
            MailState::Kept => (Tone::Neutral, "Kept"),
            MailState::Queued => (Tone::Warn, "Not sent yet"),
            MailState::Sent => (Tone::Good, "Sent"),
            MailState::Refused => (Tone::Bad, "Refused"),
        };
        let subject = Some(mail.subject).filter(|subject| !subject.is_empty());
        let href = subject.is_some().then(|| open_item("read", mail.id));
        view! {
            <Row
                title=mail.recipient
                detail=dotted([subject, Some(Reader::current().moment(mail.at))])
                href
                badge=Some(badge)
                icon=Some(lu::LuMail)
            />
        }
    };
    let rows: Vec<_> = page.items.into_iter().map(row).collect();
    let empty = rows.is_empty().then(|| view! { <Empty icon=lu::LuMail text="Invitations, approvals and alerts that go by mail are listed here." /> });
    let subtitle = if visit.sends_mail() {
        "What has gone to the mail server."
    } else {
        "There is no mail server, so mail is kept here. Set one with --smtp-url."
    };
    Ok(Page::new(
        "Mail",
        view! {
            <Card>{empty}<Rows>{rows}</Rows></Card>
            <Pager next=page.next />
        },
    )
    .subtitle(subtitle)
    .dialog_for(chosen, "read", "Mail", |mail| {
        view! {
            <Facts facts=vec![("To", Some(mail.recipient)), ("Subject", Some(mail.subject))] />
            <p class="text-sm whitespace-pre-wrap">{mail.body}</p>
        }
    }))
}
