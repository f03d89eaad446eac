use anyhow::{Result, bail};
use billfold_service::{Database, verify};

pub async fn check(database: &Database) -> Result<()> {
    let report = verify::database(database).await?;
    if !report.faults.is_empty() {
        bail!("the records do not agree:\n  {}", report.faults.join("\n  "));
    }
    println!(
        "Verified {} entries, {} payments and {} limit counters. All agree.",
        report.entries, report.payments, report.limits
    );
    println!(
        "The audit log's {} entries are intact. Its latest hash is {}.",
        report.audit_entries, report.audit_head
    );
    Ok(())
}
