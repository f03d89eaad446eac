//! The export's sections about the person, their sign-ins and what they share with merchants.

use billfold_domain::{connections::Setting, id::RawId};
use serde_json::{Value, json};

use super::{Section, export::rows};
use crate::{
    Cursor, Result, Service, User, audit,
    connections::{self, log::Logged},
    entitlements, lists, notifications,
    people::{addresses, preferences},
    references, security,
};

fn setting_row(setting: Setting) -> Value {
    json!({
        "for": setting.audience.to_string(), "context": setting.context, "permission": setting.permission,
        "level": setting.level,
    })
}

impl Section {
    pub(super) async fn about_account(self, service: &Service, user: &User) -> Result<Vec<Value>> {
        let me = &user.consumer()?;
        Ok(match self {
            Self::Profile => {
                let (profile, preferences) = (&me.profile, preferences::get(service, me).await?);
                vec![json!({
                    "name": profile.name, "login": me.login, "handle": me.handle,
                    "email_verified": me.email_verified, "zone": profile.zone.iana_name(),
                    "locale": profile.locale,
                    "currency": profile.currency, "joined": me.created_at, "sizes": preferences.sizes,
                    "allergies": preferences.allergies,
                    "notifications": notifications::choices(service, me).await?,
                })]
            }
            Self::Addresses => rows(addresses::list(service, me).await?, |(_, address)| json!(address)),
            Self::Connections => rows(connections::list(service, me).await?, |each| {
                let permissions: Vec<_> =
                    each.permits.iter().map(|permit| (permit.permission, permit.level)).collect();
                json!({
                    "merchant": each.merchant.name, "since": each.since, "permissions": permissions,
                    "exceptions": rows(each.exceptions, setting_row), "mandate": each.mandate,
                })
            }),
            Self::Defaults => rows(connections::settings::defaults(service, me).await?, setting_row),
            Self::AccessLog => rows(
                Cursor::gather(|cursor| connections::log::list(service, me, None, cursor)).await?,
                |entry| match &entry.logged {
                    Logged::Deed(deed, times) => {
                        json!({
                            "time": entry.at(), "merchant": entry.partner_name, "act": deed.act,
                            "parts": deed.parts, "context": deed.context, "times": times,
                        })
                    }
                    Logged::Payment(id, _) => {
                        json!({"time": entry.at(), "merchant": entry.partner_name, "act": "payment", "payment": id})
                    }
                },
            ),
            Self::References => rows(
                references::list(service, me).await?,
                |each| json!({"nickname": each.name, "target": each.target, "shared_with": each.holders}),
            ),
            Self::Passes => rows(
                Cursor::gather(|cursor| entitlements::mine(service, me, cursor)).await?,
                |(each, merchant)| json!({"merchant": merchant, "terms": each.terms, "used": each.used}),
            ),
            Self::Lists => rows(lists::list(service, me).await?, |list| {
                json!({
                    "name": list.name, "kind": list.kind,
                    "items": rows(list.items, |item| json!({
                        "name": item.name, "done": item.done, "details": item.details,
                    })),
                    "shared_with": list.holders,
                })
            }),
            Self::Notifications => rows(
                Cursor::gather(|cursor| notifications::feed(service, me, cursor)).await?,
                |each| json!({"time": each.at, "topic": each.topic, "message": each.message}),
            ),
            Self::SignIns => {
                let protection = security::protection(service, user).await?;
                let browsers = rows(protection.browsers, |each| {
                    json!({
                        "kind": "browser", "name": each.name, "since": each.signed_in_at,
                        "address": each.address,
                    })
                });
                let passkeys = rows(
                    protection.passkeys,
                    |each| json!({"kind": "passkey", "name": each.name, "since": RawId::from(each.id).time()}),
                );
                let tokens = rows(
                    protection.tokens,
                    |each| json!({"kind": "token", "name": each.label, "since": RawId::from(each.id).time()}),
                );
                [browsers, passkeys, tokens].concat()
            }
            Self::SecurityHistory => rows(
                Cursor::gather(|cursor| audit::history(service, user, cursor)).await?,
                |each| json!({"time": each.at, "act": each.act, "origin": each.origin}),
            ),
            _ => self.about_money(service, me).await?,
        })
    }
}
