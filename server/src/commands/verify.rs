use std::io::Write;

use anyhow::{Result, bail};
use billfold_service::{Database, verify};

pub async fn check(database: &Database) -> Result<()> {
    let report = verify::database(database).await?;
    if !report.faults.is_empty() {
        bail!("the records do not agree:\n  {}", report.faults.join("\n  "));
    }
    let summary = format!(
        "Verified {} entries, {} payments and {} limit counters. All agree.\n\
         The audit log's {} entries are intact. Its latest hash is {}.\n",
        report.entries, report.payments, report.limits, report.audit_entries, report.audit_head
    );
    // In one piece, so that a reader who stops after the first line does not make it fail.
    Ok(std::io::stdout().write_all(summary.as_bytes())?)
}
