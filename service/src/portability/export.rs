//! Everything that a person can see of their wallet. It is built from the views that the pages use,
//! so it holds nothing of anyone else's that they do not.

use billfold_domain::{history::Label, id::RawId, named_enum, people::Address};
use serde_json::{Value, json};

use crate::{
    Cursor, Result, Service, User,
    activity::{self, Item, Whose},
    approvals,
    audit::{self, Act},
    bills, bonds,
    connections::{self, log::Logged},
    credit, devices, disputes, entitlements, history, imports, lists, notifications, overview,
    people::{addresses, preferences},
    receipts, references,
    rules::{self, RuleView},
    security, subscriptions, top_ups,
    transfers::{payees, requests},
};

named_enum! {
    pub enum Section {
        Profile = "profile",
        Addresses = "addresses",
        Devices = "devices",
        Activity = "activity",
        Bonds = "bonds",
        Rules = "rules",
        Allowances = "allowances",
        Approvals = "approvals",
        Connections = "connections",
        Defaults = "defaults",
        AccessLog = "access_log",
        References = "references",
        Subscriptions = "subscriptions",
        Passes = "passes",
        Lists = "lists",
        Disputes = "disputes",
        Notifications = "notifications",
        SignIns = "sign_ins",
        SecurityHistory = "security_history",
 Bills = "bills", Autopays = "autopays", CreditItems = "credit_items", TopUps = "top_ups", Payees = "payees", MoneyRequests = "money_requests",
        Receipts = "receipts",
        StatementRows = "statement_rows",
        Filings = "filings",
        FilingRules = "filing_rules",
        MarkedItems = "marked_items",
        Orders = "orders",
        Carts = "carts",
        Favourites = "favourites",
        Coupons = "coupons",
        Points = "points",
        Watches = "watches",
        Suggestions = "suggestions",
        ShoppingChoices = "shopping_choices",
        Cards = "cards",
        IssuerCards = "issuer_cards",
        BalanceTransfers = "balance_transfers",
        Relays = "relays",
        RelayRules = "relay_rules",
        PointsAndParcels = "points_and_parcels",
        LinkedWallets = "linked_wallets",
        AddOns = "add_ons",
        Feed = "feed",
        AddOnRequests = "add_on_requests",
    }
}

pub(super) fn rows<T>(items: impl IntoIterator<Item = T>, row: impl Fn(T) -> Value) -> Vec<Value> {
    items.into_iter().map(row).collect()
}

fn activity_row(item: Item) -> Value {
    match item {
        Item::Payment(payment) => json!({
            "id": payment.id, "time": payment.at,
            "kind": if payment.category.is_some() { "purchase" } else { "transfer" },
            "from": if let crate::payments::Flow::From(name) = &payment.flow { Some(name) } else { None },
            "to": payment.payee_name,
            "category": payment.category, "status": payment.progress.status,
            "currency": payment.progress.amount.currency,
            "amount": payment.progress.amount.minor, "captured": payment.progress.captured,
            "refunded": payment.progress.refunded,
            "fee": payment.fee.map(|fee| fee.minor), "purpose": payment.purpose,
            "description": payment.description, "items": payment.items,
            "shipping": payment.shipping.as_ref().map(Address::line),
        }),
        Item::Funding(funding, _) => json!({
            "id": funding.id, "time": funding.at, "kind": funding.kind, "status": funding.status,
            "currency": funding.amount.currency,
            "amount": funding.amount.minor, "description": funding.note,
        }),
    }
}

fn setting_row(setting: billfold_domain::connections::Setting) -> Value {
    json!({
        "for": setting.audience.to_string(), "context": setting.context, "permission": setting.permission,
        "level": setting.level,
    })
}

async fn all_rules(service: &Service, me: &crate::Consumer) -> Result<Vec<RuleView>> {
    let mut all = rules::list(service, me, None).await?;
    for device in devices::list(service, me).await?.iter().filter(|device| device.is_own()) {
        all.extend(rules::list(service, me, Some(device.id)).await?);
    }
    all.extend(bonds::list(service, me).await?.into_iter().flat_map(|bond| bond.rules));
    Ok(all)
}

impl Section {
    async fn about_money(self, service: &Service, me: &crate::Consumer) -> Result<Vec<Value>> {
        Ok(match self {
            Self::Devices => rows(devices::all(service, me).await?, |device| {
                json!({
                    "id": device.id, "name": device.name, "own": device.is_own(), "currency": device.currency,
                    "frozen": device.frozen,
                    "available": device.available().map(|money| money.minor),
                    "held": device.held().map(|money| money.minor), "card": device.card,
                    "backing": device.backing,
                })
            }),
            Self::Activity => rows(
                Cursor::gather(|cursor| activity::list(service, me, Whose::Mine, cursor)).await?,
                activity_row,
            ),
            Self::Bonds => rows(bonds::list(service, me).await?, |bond| {
                json!({
                    "id": bond.id, "with": bond.other_name, "side": bond.side, "status": bond.status,
                    "grant": bond.grant, "began": bond.began_at, "ended": bond.ended_at,
                })
            }),
            Self::Rules => rows(
                all_rules(service, me).await?,
                |rule| json!({"id": rule.id, "sentence": rule.sentence(), "terms": rule.terms}),
            ),
            Self::Allowances => rows(overview::wallet(service, me).await?.allowances, |each| {
                json!({
                    "name": each.name, "amount": each.amount.minor, "currency": each.amount.currency,
                    "when": each.cadence.phrase(), "bond": each.bond,
                })
            }),
            Self::Approvals => {
                let earlier = Cursor::gather(|cursor| async move {
                    Ok(approvals::inbox(service, me, cursor).await?.earlier)
                })
                .await?;
                rows(approvals::waiting(service, me).await?.into_iter().chain(earlier), |each| {
                    json!({
                        "time": each.asked_at, "question": each.question, "state": each.state,
                        "asker": each.asker, "wording": each.wording,
                        "payment": each.payment.map(|payment| payment.id),
                    })
                })
            }
            Self::Subscriptions => rows(subscriptions::mine(service, me).await?, |mine| {
                json!({
                    "merchant": mine.merchant_name, "plan": mine.subscription.plan,
                    "status": mine.subscription.status, "paid_until": mine.subscription.due_at,
                })
            }),
            Self::Disputes => rows(disputes::raised_by(&mut service.read().await?, me.id).await?, |each| {
                json!({
                    "payment": each.payment, "kind": each.kind, "status": each.status,
                    "amount": each.amount.minor, "currency": each.amount.currency,
                    "reason": each.reason, "reply": each.reply, "ruling": each.ruling,
                })
            }),
            _ => self.about_arrangements(service, me).await?,
        })
    }

    async fn about_arrangements(self, service: &Service, me: &crate::Consumer) -> Result<Vec<Value>> {
        Ok(match self {
            Self::Bills => rows(
                bills::unpaid(service, me)
                    .await?
                    .into_iter()
                    .chain(Cursor::gather(|cursor| bills::earlier(service, me, cursor)).await?),
                |bill| {
                    json!({
                        "name": bill.name, "to": bill.creditor_name, "amount": bill.amount.minor,
                        "currency": bill.amount.currency,
                        "due": bill.due_on, "recurs": bill.recurrence, "status": bill.status,
                        "plan": bill.plan, "payment": bill.payment,
                    })
                },
            ),
            Self::Autopays => rows(bills::autopay::list(service, me).await?, |each| {
                json!({
                    "name": each.name, "device": each.device, "cap": each.cap.minor,
                    "currency": each.cap.currency,
                })
            }),
            Self::CreditItems => rows(credit::unpaid(service, me, None).await?, |each| {
                json!({
                    "device": each.device, "payment": each.payment, "owed": each.owed.minor,
                    "currency": each.owed.currency, "due": each.due_on,
                })
            }),
            Self::Cards => {
                let tokens = crate::issuing::tokens::mine(service, me).await?;
                rows(Cursor::gather(|cursor| crate::issuing::mine(service, me, cursor)).await?, |card| {
                    let own = tokens.iter().filter(|token| token.card == card.id);
                    json!({
                        "name": card.name, "last_four": card.last_four, "device": card.device, "state": card.state,
                        "tokens": rows(own, |token| json!({
                            "holder": token.requestor_name, "label": token.label, "state": token.state,
                        })),
                    })
                })
            }
            Self::TopUps => rows(top_ups::list(service, me).await?, |each| json!(each.plan)),
            Self::Payees => rows(
                payees::contacts(service, me).await?,
                |each| json!({"name": each.name, "nickname": each.nickname}),
            ),
            Self::MoneyRequests => {
                rows(Cursor::gather(|cursor| requests::list(service, me, cursor)).await?, |each| {
                    json!({
                        "time": RawId::from(each.id).time(), "mine": each.asker == me.id,
                        "with": each.other_name, "amount": each.amount.minor,
                        "currency": each.amount.currency, "note": each.note, "status": each.status,
                    })
                })
            }
            _ => self.about_history(service, me).await?,
        })
    }

    async fn about_history(self, service: &Service, me: &crate::Consumer) -> Result<Vec<Value>> {
        Ok(match self {
            Self::Receipts => rows(receipts::of_person(&mut service.read().await?, me.id).await?, |each| {
                json!({
                    "id": each.id, "contents": each.contents, "keeping": each.keeping, "status": each.status,
                    "text": each.source_text,
                })
            }),
            Self::StatementRows => rows(imports::all_rows(service, me.id).await?, |each| {
                json!({
                    "account": each.device, "date": each.row.date, "amount": each.row.amount.minor,
                    "currency": each.row.amount.currency, "description": each.row.description,
                })
            }),
            Self::Filings => rows(
                history::filings(&mut service.read().await?, me.id, RawId::MIN..=RawId::MAX).await?,
                |(subject, filing)| {
                    json!({
                        "subject": subject.to_string(), "category": filing.label.as_ref().map(Label::title),
                        "note": filing.note,
                    })
                },
            ),
            Self::FilingRules => rows(
                history::filing::rules(service, me).await?,
                |(merchant, label)| json!({"merchant": merchant, "category": label.title()}),
            ),
            Self::MarkedItems => rows(
                history::marks::all(&mut service.read().await?, me.id).await?,
                |(subject, item, marks)| json!({"subject": subject.to_string(), "item": item, "marks": marks}),
            ),
            _ => Box::pin(self.about_shopping(service, me)).await?,
        })
    }

    async fn rows(self, service: &Service, user: &User) -> Result<Vec<Value>> {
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

/// Each section as a list of objects. Amounts are minor units.
pub async fn export(
    service: &Service,
    user: &User,
    sections: &[Section],
) -> Result<Vec<(Section, Vec<Value>)>> {
    user.consumer()?.assurance.require_fresh()?;
    let mut all = Vec::new();
    for &section in sections {
        all.push((section, Box::pin(section.rows(service, user)).await?));
    }
    audit::note(service, user, Act::ExportedData, user.id).await.map(|()| all)
}
