//! Recomputes balances, holds and limit counters, and says where they disagree.

use crate::{
    Admin, Database, OpenError, Result, Service,
    db::{Conn, Db},
    funding, ledger, payments, rules, settlements,
};

const FAULTS_LISTED_MAX: usize = 200;
/// How many rows each step reads at once, so that memory stays flat on a large ledger.
pub(crate) const BATCH_ROWS: u32 = 500;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    pub entries: i64,
    pub payments: usize,
    pub limits: usize,
    /// Empty if everything agrees.
    pub faults: Vec<String>,
}

impl Report {
    pub(crate) fn fault(&mut self, fault: String) {
        if self.faults.len() < FAULTS_LISTED_MAX {
            self.faults.push(fault);
        }
    }
}

/// Checks a database without changing it. It reads one snapshot, so servers may keep running.
pub async fn database(database: &Database) -> Result<Report, OpenError> {
    Ok(check(&mut Db::inspect(database).await?.snapshot().await?).await?)
}

/// The same check, from the control panel.
pub async fn now(service: &Service, _admin: &Admin) -> Result<Report> {
    check(&mut service.snapshot().await?).await
}

async fn check(conn: &mut Conn) -> Result<Report> {
    let mut report = Report::default();
    ledger::audit::check(conn, &mut report).await?;
    let explained = payments::audit(conn, &mut report).await?
        + funding::audit(conn, &mut report).await?
        + settlements::audit(conn, &mut report).await?;
    let unexplained = ledger::audit::subjects(conn).await? - explained;
    if unexplained != 0 {
        report.fault(format!("the ledger has entries for {unexplained} unknown payments or fundings"));
    }
    rules::audit(conn, &mut report).await?;
    Ok(report)
}
