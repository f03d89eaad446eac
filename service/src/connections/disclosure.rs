//! What a partner gets to see of a person.

use std::collections::BTreeMap;

use billfold_domain::{
    Named,
    access::Action,
    connections::{self, Context, Level, Mandate, Permission, Setting, masks},
    devices::{Art, Card},
    id::{AddressId, CustomerId, PersonId, RawId, ReferenceId},
    issuers::Status,
    money::Currency,
    people::{Address, Preferences},
    references::{Persona, Route, Target},
};
use serde::{Deserialize, Serialize};

use super::{
    Connection,
    log::{self, Act, Deed},
    settings,
    shares::{self, Share},
};
use crate::{
    Merchant, Result, Service,
    db::Conn,
    devices::{self, Device, DeviceView},
    lists::{self, List},
    partners::Partner,
    people::{self, Person, addresses, preferences},
    references::{self, Reference},
    tx::Tx,
};

/// A person as one partner may see them. What is masked is masked already.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disclosure {
    pub name: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub payment_methods: Vec<PaymentMethod>,
    pub addresses: Vec<SharedAddress>,
    pub sizes: Option<String>,
    pub allergies: Option<String>,
    pub loyalty: Vec<Loyalty>,
    pub lists: Vec<SharedList>,
    pub devices: Vec<SharedDevice>,
    pub levels: Vec<(Permission, Level)>,
    pub mandate: Mandate,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PaymentMethod {
    pub reference: ReferenceId,
    pub nickname: String,
    pub brand: String,
    /// A balance has no number.
    pub last_four: Option<String>,
    pub art: Art,
    pub currency: Currency,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SharedAddress {
    pub reference: ReferenceId,
    /// Labelled with the reference's nickname.
    pub address: Address,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loyalty {
    pub reference: ReferenceId,
    pub programme: String,
    pub number: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SharedList {
    pub reference: ReferenceId,
    pub name: String,
    /// What is still to be bought. `None` if masked.
    pub items: Option<Vec<String>>,
}

/// One of the person's own devices. Serializes as it is in the `devices` claim.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SharedDevice {
    pub name: String,
    /// The name of its backing.
    pub kind: String,
    pub status: Status,
    pub card: Option<Card>,
    pub currency: Currency,
    /// What it owes is negative. `None` if it is masked or not known.
    pub balance: Option<i64>,
}

impl SharedDevice {
    fn of(device: &DeviceView, level: Level) -> Self {
        let own_status = if device.frozen { Status::Frozen } else { Status::Active };
        Self {
            name: device.name.clone(),
            kind: device.backing.name().to_owned(),
            status: device.keeper.as_ref().map_or(own_status, |keeper| keeper.status),
            card: device.shown_card().cloned(),
            currency: device.currency,
            balance: device.worth().filter(|_| level == Level::Yes).map(|worth| worth.minor),
        }
    }
}

/// Something that partners can change: its kind, and which address or persona it is, if either.
pub(crate) type Detail = (Permission, RawId);

impl Disclosure {
    pub fn level(&self, permission: Permission) -> Level {
        self.levels.iter().find(|(each, _)| *each == permission).map_or(Level::No, |&(_, level)| level)
    }

    /// The permissions under which something is in it. `Charge` stands for the payment methods.
    fn seen(&self) -> Vec<(Permission, Level)> {
        let parts = [
            (Permission::Name, self.name.is_some()),
            (Permission::Email, self.email.is_some()),
            (Permission::Phone, self.phone.is_some()),
            (Permission::Addresses, !self.addresses.is_empty()),
            (Permission::Sizes, self.sizes.is_some()),
            (Permission::Allergies, self.allergies.is_some()),
            (Permission::Loyalty, !self.loyalty.is_empty()),
            (Permission::Lists, !self.lists.is_empty()),
            (Permission::Devices, !self.devices.is_empty()),
        ];
        let methods = (!self.payment_methods.is_empty()).then_some((Permission::Charge, Level::Yes));
        parts
            .into_iter()
            .filter(|part| part.1)
            .map(|(part, _)| (part, self.level(part)))
            .chain(methods)
            .collect()
    }

    /// Whether it shows or allows anything that `before` did not.
    pub(super) fn is_wider_than(&self, before: &Self) -> bool {
        let (held, had) = (self.held(), before.held());
        self.levels.iter().any(|&(permission, level)| level > before.level(permission))
            || held.iter().any(|each| !had.contains(each))
            || !self.mandate.is_within(&before.mandate)
            || (self.name.is_some()
                && self.level(Permission::Name) == before.level(Permission::Name)
                && self.name != before.name)
    }

    fn held(&self) -> Vec<(ReferenceId, &str)> {
        let methods = self.payment_methods.iter().map(|each| (each.reference, each.nickname.as_str()));
        let addresses = self.addresses.iter().map(|each| (each.reference, each.address.label.as_str()));
        let loyalty = self.loyalty.iter().map(|each| (each.reference, each.programme.as_str()));
        methods
            .chain(addresses)
            .chain(loyalty)
            .chain(self.lists.iter().map(|each| (each.reference, each.name.as_str())))
            .collect()
    }

    /// The parts that differ, by their names in the API, each with its kind if it is a detail that is relayed.
    pub(super) fn differences(
        &self,
        other: &Self,
    ) -> impl Iterator<Item = (&'static str, Option<Permission>)> + use<> {
        // Balances change too often to announce.
        let cards = |seen: &Self| {
            seen.devices.iter().map(|each| SharedDevice { balance: None, ..each.clone() }).collect::<Vec<_>>()
        };
        let parts = [
            ("name", Some(Permission::Name), self.name != other.name),
            ("email", Some(Permission::Email), self.email != other.email),
            ("phone", Some(Permission::Phone), self.phone != other.phone),
            ("payment_methods", Some(Permission::Charge), self.payment_methods != other.payment_methods),
            ("addresses", Some(Permission::Addresses), self.addresses != other.addresses),
            ("sizes", Some(Permission::Sizes), self.sizes != other.sizes),
            ("allergies", Some(Permission::Allergies), self.allergies != other.allergies),
            ("loyalty", Some(Permission::Loyalty), self.loyalty != other.loyalty),
            ("devices", Some(Permission::Devices), cards(self) != cards(other)),
            ("lists", None, self.lists != other.lists),
            ("permissions", None, self.levels != other.levels),
            ("mandate", None, self.mandate != other.mandate),
        ];
        parts.into_iter().filter(|part| part.2).map(|part| (part.0, part.1))
    }
}

pub(super) fn at_level(level: Level, text: &str, mask: fn(&str) -> String) -> Option<String> {
    match level {
        _ if text.is_empty() => None,
        Level::No => None,
        Level::Partly => Some(mask(text)),
        Level::Yes => Some(text.to_owned()),
    }
}

/// All that a person could share, and who holds what.
pub(super) struct Dossier {
    person: Person,
    settings: Vec<Setting>,
    shares: Vec<Share>,
    references: Vec<Reference>,
    devices: Vec<Device>,
    addresses: Vec<(AddressId, Address)>,
    preferences: Preferences,
    lists: Vec<List>,
    owned: Vec<DeviceView>,
}

impl Dossier {
    pub(super) async fn load(
        conn: &mut Conn,
        person: PersonId,
        connections: &[Connection],
        settings: Vec<Setting>,
    ) -> Result<Self> {
        let shares_devices = settings.iter().any(|setting| setting.permission == Permission::Devices);
        let references = references::of(conn, person).await?;
        let paying: Vec<_> =
            references.iter().filter_map(|r| r.target.route()).flat_map(Route::devices).collect();
        Ok(Self {
            person: people::get(conn, person).await?,
            settings,
            owned: if shares_devices { devices::every_owned(conn, person).await? } else { Vec::new() },
            shares: shares::of(conn, connections).await?,
            references,
            devices: devices::several(conn, paying).await?,
            addresses: addresses::of(conn, person).await?,
            preferences: preferences::of(conn, person).await?,
            lists: lists::disclosable(conn, person).await?,
        })
    }

    pub(super) fn details(&self) -> BTreeMap<Detail, String> {
        let personas = self.references.iter().filter_map(|reference| match &reference.target {
            Target::Persona(persona) => Some(((Permission::Name, reference.id.into()), persona.name.clone())),
            _ => None,
        });
        let addresses = self
            .addresses
            .iter()
            .map(|(id, address)| ((Permission::Addresses, (*id).into()), address.line()));
        let own = [
            (Permission::Name, &self.person.profile.name),
            (Permission::Sizes, &self.preferences.sizes),
            (Permission::Allergies, &self.preferences.allergies),
        ];
        own.map(|(kind, text)| ((kind, RawId::MIN), text.clone()))
            .into_iter()
            .chain(personas)
            .chain(addresses)
            .collect()
    }

    /// Which detail of this kind a partner knows. Of several addresses it is `reference`, or else the first.
    pub(super) fn detail_for(
        &self,
        customer: CustomerId,
        kind: Permission,
        reference: Option<ReferenceId>,
    ) -> Detail {
        let held = self
            .shares
            .iter()
            .filter(|share| share.customer == customer && reference.is_none_or(|id| id == share.id));
        let item = held.filter_map(|share| share.among(&self.references)).find_map(|held| {
            match (&held.target, kind) {
                (Target::Persona(_), Permission::Name) => Some(held.id.into()),
                (&Target::Address(id), Permission::Addresses) => Some(id.into()),
                _ => None,
            }
        });
        (kind, item.unwrap_or(RawId::MIN))
    }

    /// Only what is both allowed and among the `wanted` permissions.
    pub(super) fn disclose(
        &self,
        connection: &Connection,
        partner: &Partner,
        contexts: &[Context],
        wanted: &[Permission],
    ) -> Disclosure {
        let allowed = |&permission| {
            (permission, connections::level(&self.settings, partner.asker(), permission, contexts))
        };
        let mut seen = Disclosure {
            levels: wanted.iter().map(allowed).collect(),
            mandate: connection.mandate,
            ..Disclosure::default()
        };
        let email = self.person.email().map(|email| email.to_string());
        let mut persona = &Persona { name: self.person.profile.name.clone(), email, phone: None };
        for share in self.shares.iter().filter(|share| share.customer == connection.id) {
            match share.among(&self.references) {
                Some(Reference { target: Target::Persona(chosen), .. }) => persona = chosen,
                Some(reference) => self.add_reference(&mut seen, share.id, reference, partner),
                None => self.add_list(&mut seen, share),
            }
        }
        if seen.level(Permission::Charge) == Level::No && seen.level(Permission::Bill) == Level::No {
            seen.payment_methods.clear();
        }
        if let level @ (Level::Partly | Level::Yes) = seen.level(Permission::Devices) {
            seen.devices = self.owned.iter().map(|device| SharedDevice::of(device, level)).collect();
        }
        let show = |permission, text: Option<&str>, mask| at_level(seen.level(permission), text?, mask);
        Disclosure {
            name: show(Permission::Name, Some(&persona.name), masks::name),
            email: show(Permission::Email, persona.email.as_deref(), masks::email),
            phone: show(Permission::Phone, persona.phone.as_deref(), masks::number),
            sizes: show(Permission::Sizes, Some(&self.preferences.sizes), |_| String::new()),
            allergies: show(Permission::Allergies, Some(&self.preferences.allergies), |_| String::new()),
            ..seen
        }
    }

    fn add_reference(
        &self,
        seen: &mut Disclosure,
        reference: ReferenceId,
        held: &Reference,
        partner: &Partner,
    ) {
        let nickname = held.name.clone();
        match &held.target {
            Target::Payment(route) => {
                let device =
                    self.devices.iter().find(|device| device.id == route.first(partner.mcc.category()));
                let issued = device
                    .filter(|device| device.owner == self.person.id)
                    .and_then(|device| device.issued_card.as_ref());
                let card = device.and_then(|device| device.card.as_ref()).or(issued);
                seen.payment_methods.extend(device.map(|device| PaymentMethod {
                    reference,
                    nickname,
                    brand: card.map_or("Billfold", |card| &card.brand).to_owned(),
                    last_four: card.map(|card| card.last_four.clone()),
                    art: device.art,
                    currency: route.currency,
                }));
            }
            Target::Address(id) => {
                let entry = self.addresses.iter().find(|(each, _)| each == id);
                let address = entry.map(|(_, address)| Address { label: nickname, ..address.clone() });
                let address = match seen.level(Permission::Addresses) {
                    Level::No => None,
                    Level::Partly => address.map(masks::address),
                    Level::Yes => address,
                };
                seen.addresses.extend(address.map(|address| SharedAddress { reference, address }));
            }
            Target::Loyalty { number } => {
                let number = at_level(seen.level(Permission::Loyalty), number, masks::number);
                seen.loyalty.extend(number.map(|number| Loyalty { reference, programme: nickname, number }));
            }
            Target::Persona(_) => {}
        }
    }

    fn add_list(&self, seen: &mut Disclosure, share: &Share) {
        let level = seen.level(Permission::Lists);
        let list = self.lists.iter().find(|list| share.item == list.id.into() && level != Level::No);
        seen.lists.extend(list.map(|list| {
            let wanted = list.items.iter().filter(|item| !item.done).map(|item| item.name.clone());
            SharedList {
                reference: share.id,
                name: list.name.clone(),
                items: (level == Level::Yes).then(|| wanted.collect()),
            }
        }));
    }
}

/// Shows a person to a partner, and logs it.
pub(crate) async fn disclose(
    tx: &mut Tx<'_>,
    (connection, partner): (&Connection, &Partner),
    context: Option<Context>,
    wanted: &[Permission],
) -> Result<Disclosure> {
    let settings = settings::with_operators(tx, connection.person).await?;
    let dossier = Dossier::load(tx, connection.person, std::slice::from_ref(connection), settings).await?;
    let seen = dossier.disclose(connection, partner, Context::possible(context, None), wanted);
    log::record(tx, connection, &Deed { act: Act::Read, parts: seen.seen(), context });
    Ok(seen)
}

/// All that a customer shares with this merchant in `context`, or with `None` in every context.
pub async fn read(
    service: &Service,
    merchant: &Merchant,
    customer: CustomerId,
    context: Option<Context>,
) -> Result<Disclosure> {
    let mut tx = service.begin().await?;
    let person = super::of_merchant(&mut tx, merchant, Action::View, customer).await?.person;
    tx.lock(&[person], &[]).await?;
    let connection = Connection::get(&mut tx, customer).await?;
    let seen = disclose(&mut tx, (&connection, merchant), context, Permission::ALL).await?;
    tx.commit().await?;
    Ok(seen)
}
