//! A receipt's text, as it comes from a photo or a PDF.

use billfold_domain::{
    history::{folded, mentions},
    input::{NAME_CHARS_MAX, tidied},
    money::Currency,
};

use super::Reading;
use crate::{
    dates::{self, DateOrder, Written},
    numbers::{self, Number},
};

const LINES_MAX: usize = 500;
const TOTAL: &str = "total, amount due, balance due, to pay, summe, gesamt, gesamtbetrag, zu zahlen, totaal, te betalen, totale, a payer, importe";
const SUBTOTAL: &str = "subtotal, sub total, zwischensumme, netto, sous total, total ht, subtotaal, subtotale, total savings, you saved";
const TAX: &str = "tax, vat, gst, mwst, ust, tva, iva, btw";
const TENDER: &str = "cash, change, tendered, visa, mastercard, amex, debit card, credit card, bar, gegeben, ruckgeld, especes, rendu";
const DISCOUNT: &str = "discount, coupon, rabatt, remise, descuento, sconto, korting";

/// The words of a line that ends in a price, and that price. A tax class may follow it.
fn priced(line: &str, currency: Currency) -> Option<(&str, Number<'_>)> {
    let line = line.trim_end_matches([' ', '*']);
    let line = line
        .rsplit_once(' ')
        .filter(|(_, class)| class.len() == 1 && class.starts_with(|c: char| c.is_ascii_uppercase()))
        .map_or(line, |(rest, _)| rest.trim_end());
    let mut starts = line.rmatch_indices(' ').take(2).map(|(at, _)| at + 1).chain([0]);
    let is_price = |at: usize| {
        Number::parse(&line[at..])
            .filter(|number| number.mark.is_some() || currency.decimals() == 0)
            .map(|number| (at, number))
    };
    let (at, number) = starts.find_map(is_price)?;
    Some((line[..at].trim_end_matches([' ', '.', ':', '$', '€', '£']), number))
}

/// From "2 x Milk" or "Milk 2 @ 1.10".
fn counted(words: &str) -> (u32, &str) {
    let leading = words
        .split_once(['x', 'X', '×'])
        .and_then(|(count, name)| Some((count.trim().parse().ok()?, name.strip_prefix(' ')?)));
    let trailing = || {
        let (rest, _) = words.rsplit_once(" @").or_else(|| words.rsplit_once(" x "))?;
        rest.trim_end().rsplit_once(' ').and_then(|(name, count)| Some((count.parse().ok()?, name)))
    };
    leading.or_else(trailing).unwrap_or((1, words))
}

fn date_in(line: &str, order: DateOrder) -> Option<jiff::civil::Date> {
    let words: Vec<_> = line.split_whitespace().collect();
    let written =
        words.iter().filter(|word| word.contains(['/', '-', '.'])).find_map(|word| Written::parse(word));
    let written = written.or_else(|| words.windows(3).find_map(|three| Written::parse(&three.join(" "))))?;
    written.read(dates::order_of(std::iter::once(written), None).unwrap_or(order))
}

/// `currency` and `order` are the reader's own, for a receipt that does not show its. The person then checks it.
pub fn read(text: &str, currency: Currency, order: DateOrder) -> Reading {
    let lines: Vec<_> = text
        .lines()
        .map(|line| tidied(line, 4 * NAME_CHARS_MAX))
        .filter(|line| !line.is_empty())
        .take(LINES_MAX)
        .collect();
    let sign = |word: &str| {
        ["EUR", "GBP", "CHF", "USD"]
            .into_iter()
            .zip(["€", "£", "CHF", "USD"])
            .find(|(code, sign)| word == *code || word.contains(sign))?
            .0
            .parse()
            .ok()
    };
    let mut reading =
        Reading::blank(lines.iter().flat_map(|line| line.split(' ')).find_map(sign).unwrap_or(currency));
    let mark = numbers::usual_mark(lines.iter().flat_map(|line| line.split(' ')));
    for line in &lines {
        let date = date_in(line, order);
        reading.date = reading.date.or(date);
        let Some((words, Ok(minor))) = priced(line, reading.currency)
            .filter(|_| date.is_none())
            .map(|(words, number)| (words, number.minor(mark, reading.currency)))
        else {
            let is_a_name = date.is_none()
                && line.chars().filter(|c| c.is_alphabetic()).count() > 2
                && !["receipt", "invoice", "rechnung"].contains(&&*folded(line));
            if is_a_name && reading.merchant.is_none() && reading.lines.is_empty() {
                reading.merchant = Some(tidied(line, NAME_CHARS_MAX));
            }
            continue;
        };
        match folded(words) {
            text if mentions(&text, SUBTOTAL) || !text.contains(char::is_alphabetic) => {}
            text if mentions(&text, TAX) && !mentions(&text, "incl, inkl, including") => {
                reading.tax = Some(reading.tax.unwrap_or(0) + minor.abs());
            }
            text if TOTAL.split(", ").any(|word| text.starts_with(word) || text.ends_with(word))
                && mentions(&text, TOTAL) =>
            {
                reading.total = reading.total.or(Some(minor.abs()));
            }
            text if reading.total.is_some() || TENDER.split(", ").any(|word| text == word) => {}
            text => {
                let (quantity, name) = counted(words);
                reading.lines.push(super::line(
                    name,
                    quantity,
                    Some(if mentions(&text, DISCOUNT) { -minor.abs() } else { minor }),
                ));
            }
        }
    }
    reading
}
