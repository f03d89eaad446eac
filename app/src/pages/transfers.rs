//! Sending money to a bonded person.

use billfold_domain::{bonds::Status as BondStatus, payments::Status};
use billfold_service::{
    Error,
    bonds::{self, BondView},
    devices::DeviceView,
    payments::{self, Transfer},
};

use super::prelude::*;

/// `theirs` are a child's devices, for a parent to choose between.
pub(super) fn form(bonds: &[BondView], mine: &[DeviceView], theirs: &[DeviceView]) -> impl IntoView + use<> {
    let people = bonds
        .iter()
        .filter(|bond| bond.status == BondStatus::Active)
        .map(|bond| choice(bond.id, &bond.other_name))
        .collect();
    let (mine, theirs): (_, Vec<_>) = (
        device_choices(mine),
        theirs.iter().filter(|device| device.card.is_none()).map(device_choice).collect(),
    );
    view! {
        <Form action=SendMoney::PATH submit="Continue">
            <Select name="bond" label="To" choices=people/>
            {(theirs.len() > 1).then(|| view! { <Select name="to" label="Into" choices=theirs/> })}
            <Amount/>
            <Select name="from" label="From" choices=mine/>
            <Field name="note" label="Note (optional)"/>
        </Form>
    }
}

#[server(endpoint = "send_money", input = Json)]
async fn send_money(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, bond, (from, currency)) = (visit.consumer()?, fields.id("bond")?, fields.device("from")?);
    let amount = fields.money("amount", currency, me.profile.locale)?;
    let what = format!(
        "{} to {}",
        me.profile.locale.money(amount),
        bonds::detail(&visit, &me, bond).await?.view.other_name
    );
    fields.confirm(format!("Send {what}? You cannot take it back."))?;

    let to = fields.optional("to", Fields::device)?.map(|(device, _)| device);
    let transfer = Transfer { bond, from, to, amount, note: fields.text("note").to_owned() };
    match payments::send(&visit, &me, transfer, &fields.once()?).await {
        Ok(sent) if sent.status == Status::PendingApproval => {
            Ok(Done::saying("This needs approval first.").at(format!("/activity/{}", sent.payment)))
        }
        Ok(_) => Ok(Done::saying(format!("Sent {what}."))),
        // The payment's own page says why.
        Err(Error::Declined { payment, .. }) => Ok(Done::default().at(format!("/activity/{payment}"))),
        Err(error) => Err(error.into()),
    }
}
