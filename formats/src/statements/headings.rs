//! The words of statements in the main European languages. All are folded, and lists are separated by commas.

use billfold_domain::{
    history::{folded, mentions},
    money::Currency,
};

use super::Role;

const BALANCES: &str =
    "balance, runningbalance, bal, saldo, solde, kontostand, disponible, zustatek, egyenleg";

/// The first entry that a heading mentions gives its role. Of two columns with one role, the lower rank wins.
const HEADINGS: &[(Role, u8, &str)] = &[
    (Role::Status, 0, "balance impact"),
    (Role::Debit, 0, "ut fra konto, ut av konto"),
    (Role::Credit, 0, "inn pa konto"),
    (Role::Fee, 0, "fee, fees, gebuhr, gebuhren, frais, commission, poplatek"),
    (Role::Balance, 0, BALANCES),
    (
        Role::Date,
        3,
        "value date, valuedate, wertstellung, valutadatum, wertstellungsdatum, date de valeur, date valeur, fecha valor, f valor, data valuta, data valor, \
        rentedatum, data waluty, rentedato, arvopaiva, settlement date, effective date, interest date, date val",
    ),
    (
        Role::Date,
        2,
        "posted date, post date, posting date, date posted, completed date, clearing date, date processed",
    ),
    (
        Role::Date,
        0,
        "transaction date, trans date, booking date, date operation, date doperation, buchungstag, buchungsdatum, belegdatum, boekdatum, transactiedatum, \
        bokforingsdag, bokforingsdatum, transaktionsdatum, bogforingsdato, bokforingsdato, kirjauspaiva, f operacion, created on",
    ),
    (
        Role::Date,
        1,
        "date, datum, fecha, data, dato, dag, day, buchung, paivamaara, dateop, datetime, timestamp, transactiondate",
    ),
    (
        Role::Ignored,
        0,
        "original, foreign, intl, puvodni, member, holder, cardholder, eigener, eigene, local, fremdwahrung, ursprunglicher, originalbetrag, dorigine, rate, kurs, wechselkurs,  iban, bic, \
        account, konto, kontonummer, rekening, tegenrekening, compte, card no, card number, card member, number, numero, nr, no, n, id, checknumber, category, kategorie, categorie, \
        categoria, address, time, uhrzeit, limit",
    ),
    (
        Role::Direction,
        0,
        "debit credit, credit debit, dr cr, cr dr, d c, af bij, soll haben, s h, direction, sens, sign",
    ),
    (
        Role::Debit,
        0,
        "debit, debits, withdrawal, withdrawals, paid out, money out, out, outflow, spent, charges, soll, belastung, ausgang, ausgaben, lastschrift, af, debet, cargo, \
        cargos, debe, debito, addebiti, addebito, uscite, dare, uttag, ut, obciazenia, obciazenie, sortie, depense, depenses",
    ),
    (
        Role::Credit,
        0,
        "credit, credits, deposit, deposits, paid in, money in, inflow, received, haben, gutschrift, eingang, einnahmen, bij, kredit, abono, abonos, haber, credito, \
        accrediti, accredito, entrate, avere, insattning, inn, uznania, uznanie, entree, recette, recettes",
    ),
    (
        Role::Amount,
        0,
        "amount, amt, betrag, umsatz, buchungsbetrag, montant, importe, importo, bedrag, transactiebedrag, montante, belopp, belob, belop, kwota, castka, maara, osszeg, net",
    ),
    (Role::Amount, 1, "value, valor, sum, summa, total, gross, cantidad"),
    (
        Role::Currency,
        0,
        "currency, ccy, wahrung, waehrung, devise, monnaie, monn, moneda, divisa, moeda, munt, valuta, waluta, mena",
    ),
    (Role::Status, 0, "status, state, statut, etat, estado, stato, info"),
    (
        Role::Payee,
        0,
        "payee, to, nazev, namn, navn, merchant, name, counterparty, counter party, beneficiary, empfanger, empfaenger, auftraggeber, zahlungsempfanger, beguenstigter, begunstigter, \
        zahlungspflichtige, zahlungspflichtiger, zahlungsbeteiligter, beneficiaire, tiers, beneficiario, naam, tegenpartij, mottagare, modtager, odbiorca, kontrahent, saaja",
    ),
    (
        Role::Description,
        0,
        "description, label, rubrik, forklaring, dettagli, poznamka, zprava, details, memo, narrative, narration, particulars, reference, notes, note, text, verwendungszweck, vwz, beschreibung, libelle, \
        intitule, communication, concepto, descripcion, descrizione, causale, descricao, historico, omschrijving, mededelingen, mededeling, beskrivning, beskrivelse, tekst, opis, \
        tytul, popis, viesti, buchungstext",
    ),
    (Role::Description, 1, "type, transaction, vorgang, umsatzart, operation, tipo, movimiento"),
];

pub(super) const OUTWARD: &str = "d, dr, db, dbit, debit, debet, debito, s, soll, af, out, withdrawal, expense, cargo, addebito, uscita, belastung, ausgang";
pub(super) const INWARD: &str = "c, cr, crdt, credit, credito, kredit, h, haben, bij, in, deposit, income, abono, accredito, entrata, gutschrift, eingang";
pub(super) const PENDING: &str = "pending, memo, venter, autorizzato, non contabilizzato, authorised, authorized, processing, vorgemerkt, vorgemerkte, offen, ausstehend, en attente, en cours, pendiente, pendente, in attesa, \
    in behandeling, reserverat, reservert";
pub(super) const POSTED: &str = "posted, booked, cleared, completed, gebucht, gebuchte";
pub(super) const FAILED: &str = "declined, failed, reverted, cancelled, canceled, rejected, denied, abgelehnt, refuse, annule, rechazado, geweigerd";
const TOTALS: &str = "total, totals, subtotal, sum, summe, gesamt, totaal, totale, totaux, razem, anfangssaldo, endsaldo, schlusssaldo, beginsaldo, eindsaldo";
/// Whole descriptions of lines that have a date and an amount, and are no transaction.
const BALANCE_LINES: &str = "opening balance, closing balance, beginning balance, ending balance, starting balance, previous balance, balance brought forward, \
    balance carried forward, anfangssaldo, endsaldo, schlusssaldo, alter kontostand, neuer kontostand, solde initial, solde final, ancien solde, nouveau solde, \
    saldo inicial, saldo final, saldo anterior, saldo iniziale, saldo finale, beginsaldo, eindsaldo";

const PAYERS: &str =
    "payer, from, sender, source name, zahlungspflichtiger, zahlungspflichtige r, avsandare, avsender";

fn role_in(heading: &str) -> Option<(Role, u8)> {
    // `dateOp` is two words, and banks number their columns: VWZ1, VWZ2.
    let spaced: String = heading
        .chars()
        .zip(heading.chars().skip(1).chain([' ']))
        .flat_map(|(c, next)| [Some(c), (c.is_lowercase() && next.is_uppercase()).then_some(' ')])
        .flatten()
        .collect();
    let heading = folded(&spaced);
    let heading = heading.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end();
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| heading.ends_with(ending));
    match HEADINGS.iter().find(|known| mentions(heading, known.2)) {
        _ if is_one_of(heading, PAYERS) => Some((Role::Payer, 0)),
        Some(known) => Some((known.0, known.1)),
        None if heading == "in" => Some((Role::Credit, 0)),
        None if heading.parse::<Currency>().is_ok() => Some((Role::Amount, 3)),
        None if ends_in(&["datum", "dato", "date"]) => Some((Role::Date, 1)),
        None if ends_in(&["name", "naam"]) => Some((Role::Payee, 0)),
        None => ends_in(&["balance", "saldo"]).then_some((Role::Balance, 0)),
    }
}

/// A column's role and rank, if its heading is a known one.
pub(super) fn role_of(heading: &str) -> Option<(Role, u8)> {
    match (role_in(heading), heading.split_once('(').and_then(|(before, _)| role_in(before))) {
        // "Amount (after fees)" is the amount if there is no plainer one.
        (Some((Role::Fee, _)), Some((Role::Amount, _))) => Some((Role::Amount, 2)),
        (whole, _) => whole,
    }
}

pub(super) fn is_one_of(text: &str, phrases: &str) -> bool {
    phrases.split(',').any(|phrase| phrase.trim() == text)
}

/// For a line with no date.
pub(super) fn is_total(text: &str) -> bool {
    mentions(text, TOTALS) || mentions(text, BALANCES)
}

/// For a line with a date. "Total" is a merchant's name too, so it counts only on the last.
pub(super) fn is_balance_line(text: &str, is_last: bool) -> bool {
    let text = folded(Some(text).filter(|text| text.len() < 50).unwrap_or_default());
    BALANCE_LINES.split(',').any(|phrase| text.starts_with(phrase.trim()))
        || is_one_of(&text, BALANCES)
        || (is_last && is_one_of(&text, TOTALS))
}
