//! Builds the islands and the stylesheet, so that `cargo build` alone yields the whole product.

use std::{
    env,
    fmt::Write as _,
    fs,
    io::Write as _,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use brotli::enc::BrotliEncoderParams;
use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};

const WASM_TARGET: &str = "wasm32-unknown-unknown";
const COPIED: [&str; 4] = ["icon.svg", "icon-192.png", "icon-512.png", "manifest.webmanifest"];

fn main() -> Result<()> {
    // Read when this runs: a target folder may be shared between checkouts.
    let manifest = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = manifest.parent().context("no workspace")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for input in ["app", "domain", "frontend", "public", "style", "Cargo.lock", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let is_release = env::var("PROFILE")? == "release";

    bind(&build_wasm(root, &out, is_release)?, &out, is_release)?;
    fs::write(out.join("billfold.css"), stylesheet(root)?)?;
    for name in COPIED {
        fs::copy(root.join("public").join(name), out.join(name))?;
    }

    let mut hasher = Sha256::new();
    for name in ["billfold.js", "billfold_bg.wasm", "billfold.css"].into_iter().chain(COPIED) {
        let bytes = fs::read(out.join(name))?;
        hasher.update(&bytes);
        let level = if is_release { Compression::best() } else { Compression::fast() };
        let mut encoder = GzEncoder::new(Vec::new(), level);
        encoder.write_all(&bytes)?;
        fs::write(out.join(format!("{name}.gz")), encoder.finish()?)?;
        let params = BrotliEncoderParams { quality: if is_release { 11 } else { 1 }, ..Default::default() };
        brotli::BrotliCompress(
            &mut &*bytes,
            &mut fs::File::create(out.join(format!("{name}.br")))?,
            &params,
        )?;
    }
    let mut hash = String::new();
    hasher.finalize()[..8].iter().try_for_each(|byte| write!(hash, "{byte:02x}"))?;
    println!("cargo::rustc-env=BILLFOLD_ASSETS=assets/{hash}");
    Ok(())
}

fn build_wasm(root: &Path, out: &Path, is_release: bool) -> Result<PathBuf> {
    let profile = if is_release { "wasm-release" } else { "wasm-dev" };
    // The outer build holds the lock on its own folder. OUT_DIR is <target>/<profile>/build/<crate>/out.
    let target_dir = out.ancestors().nth(4).context("unexpected OUT_DIR")?.join("islands");
    // Server and browser must agree on this flag, or hydration fails. No other native flag may leak in.
    let flags =
        if env::var_os("CARGO_CFG_ERASE_COMPONENTS").is_some() { "--cfg\x1ferase_components" } else { "" };
    let status = Command::new(env::var("CARGO")?)
        .args([
            "build",
            "--package",
            "billfold-frontend",
            "--target",
            WASM_TARGET,
            "--profile",
            profile,
            "--target-dir",
        ])
        .arg(&target_dir)
        .current_dir(root)
        .env("CARGO_ENCODED_RUSTFLAGS", flags)
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    ensure!(
        status.success(),
        "the islands did not build; if the {WASM_TARGET} target is missing, run scripts/setup"
    );
    Ok(target_dir.join(WASM_TARGET).join(profile).join("billfold_frontend.wasm"))
}

fn bind(wasm: &Path, out: &Path, is_release: bool) -> Result<()> {
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(wasm).out_name("billfold").web(true)?.typescript(false);
    bindgen.remove_name_section(is_release).remove_producers_section(true).generate(out)
}

fn stylesheet(root: &Path) -> Result<String> {
    let config = encre_css::Config::from_file(root.join("style/theme.toml"))?;
    let mut sources = Vec::new();
    read_sources(&root.join("app/src"), &mut sources)?;
    Ok(encre_css::generate(sources.iter().map(String::as_str), &config)
        + "\n"
        + &fs::read_to_string(root.join("style/base.css"))?)
}

fn read_sources(folder: &Path, sources: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            read_sources(&path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.push(fs::read_to_string(path)?);
        }
    }
    Ok(())
}
