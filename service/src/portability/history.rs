//! The export's sections about receipts, statements and how they are filed.

use billfold_domain::{history::Label, id::RawId};
use serde_json::{Value, json};

use super::export::rows;
use crate::{Consumer, Result, Service, history, imports, receipts};

pub(super) async fn receipts(service: &Service, me: &Consumer) -> Result<Vec<Value>> {
    Ok(rows(receipts::of_person(&mut service.read().await?, me.id).await?, |each| {
        json!({
            "id": each.id, "contents": each.contents, "keeping": each.keeping, "status": each.status,
            "text": each.source_text,
        })
    }))
}

pub(super) async fn statement_rows(service: &Service, me: &Consumer) -> Result<Vec<Value>> {
    Ok(rows(imports::all_rows(service, me.id).await?, |each| {
        json!({
            "account": each.device, "date": each.row.date, "amount": each.row.amount.minor,
            "currency": each.row.amount.currency, "description": each.row.description,
        })
    }))
}

pub(super) async fn filings(service: &Service, me: &Consumer) -> Result<Vec<Value>> {
    Ok(rows(
        history::filings(&mut service.read().await?, me.id, RawId::MIN..=RawId::MAX).await?,
        |(subject, filing)| {
            json!({
                "subject": subject.to_string(), "category": filing.label.as_ref().map(Label::title),
                "note": filing.note,
            })
        },
    ))
}

pub(super) async fn filing_rules(service: &Service, me: &Consumer) -> Result<Vec<Value>> {
    Ok(rows(
        history::filing::rules(service, me).await?,
        |(merchant, label)| json!({"merchant": merchant, "category": label.title()}),
    ))
}

pub(super) async fn marked_items(service: &Service, me: &Consumer) -> Result<Vec<Value>> {
    Ok(rows(
        history::marks::all(&mut service.read().await?, me.id).await?,
        |(subject, item, marks)| json!({"subject": subject.to_string(), "item": item, "marks": marks}),
    ))
}
