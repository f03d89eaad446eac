//! Programs that read text out of a file, where the operator has installed them.

use std::{process::Stdio, time::Duration};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    process::Command,
};

use super::FileKind;
use crate::{Result, Service};

const PATIENCE: Duration = Duration::from_secs(30);
const OUTPUT_BYTES_MAX: u64 = 200_000;

/// Nothing if the program is missing, fails or is too slow. The person then types the receipt in.
pub(super) async fn text_of(service: &Service, kind: FileKind, bytes: &[u8]) -> Result<String> {
    if !service.0.config.uses_reading_tools {
        return Ok(String::new());
    }
    let (program, arguments) = match kind {
        FileKind::Photo => ("tesseract", &["stdin", "stdout", "--psm", "6"][..]),
        FileKind::Pdf => ("pdftotext", &["-layout", "-l", "10", "-", "-"][..]),
    };
    let _turn = service.0.heavy_work.turn().await?;
    let run = async {
        let mut command = Command::new(program);
        // It reads a stranger's file, so it gets none of the server's secrets.
        command
            .env_clear()
            .envs(
                ["PATH", "TESSDATA_PREFIX"]
                    .into_iter()
                    .filter_map(|name| Some((name, std::env::var_os(name)?))),
            )
            .env("OMP_THREAD_LIMIT", "1");
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .kill_on_drop(true)
            .spawn()
            .ok()?;
        let (mut input, mut output, mut text) =
            (child.stdin.take()?, child.stdout.take()?.take(OUTPUT_BYTES_MAX), Vec::new());
        let (_sent, read) =
            tokio::join!(async move { input.write_all(bytes).await }, output.read_to_end(&mut text));
        read.ok().map(|_| String::from_utf8_lossy(&text).into_owned())
    };
    Ok(tokio::time::timeout(PATIENCE, run).await.ok().flatten().unwrap_or_default())
}
