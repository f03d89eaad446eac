use anyhow::{Result, bail};
use billfold_service::{Database, verify};

use crate::cli::Flags;

pub async fn run(flags: &Flags) -> Result<()> {
    let database = flags.database(&flags.data_or(super::DATA_FOLDER))?;
    if let Database::Sqlite(path) = &database
        && !path.exists()
    {
        bail!("there is no database at {}; name the data folder with --data", path.display());
    }
    check(&database).await
}

pub async fn check(database: &Database) -> Result<()> {
    let report = verify::database(database).await?;
    if !report.faults.is_empty() {
        bail!("the ledger does not agree with itself:\n  {}", report.faults.join("\n  "));
    }
    println!(
        "Verified {} entries, {} payments and {} limit counters. All agree.",
        report.entries, report.payments, report.limits
    );
    Ok(())
}
