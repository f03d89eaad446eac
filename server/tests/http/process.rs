//! Running the binary from a folder of its own.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command, Output, Stdio},
};

use billfold_service::Database;
use secrecy::ExposeSecret;

use crate::support::*;

pub fn billfold(scratch: &Scratch, arguments: &[&str]) -> Command {
    billfold_under(Command::new(env!("CARGO_BIN_EXE_billfold")), scratch, arguments)
}

/// `command` ends with the binary's path.
pub fn billfold_under(mut command: Command, scratch: &Scratch, arguments: &[&str]) -> Command {
    command
        .args(arguments)
        .current_dir(scratch.folder.path())
        .env_clear()
        .env("BILLFOLD_DATA", ".")
        .env("BILLFOLD_LISTEN", "127.0.0.1:0");
    if let Database::Postgres(url) = &scratch.database {
        command.env("BILLFOLD_DATABASE", url.expose_secret());
    }
    command
}

pub fn finish(scratch: &Scratch, arguments: &[&str]) -> (bool, String) {
    let Output { status, stdout, stderr } = billfold(scratch, arguments).output().unwrap();
    (status.success(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

/// Killed, without warning, when dropped.
pub struct Server {
    pub process: Child,
    /// What it printed up to the awaited line.
    pub printed: String,
}

impl Server {
    pub fn start(scratch: &Scratch, command: &str, last_line: &str) -> Self {
        Self::spawn(billfold(scratch, &[command]), last_line)
    }

    pub fn spawn(mut command: Command, last_line: &str) -> Self {
        let mut server =
            Self { process: command.stdout(Stdio::piped()).spawn().unwrap(), printed: String::new() };
        let mut output = BufReader::new(server.process.stdout.as_mut().unwrap());
        while !server.printed.contains(last_line) {
            assert_ne!(
                output.read_line(&mut server.printed).unwrap(),
                0,
                "it stopped after printing: {}",
                server.printed
            );
        }
        server
    }

    pub fn address(&self) -> String {
        let url = self.printed.split_whitespace().find_map(|word| word.strip_prefix("http://")).unwrap();
        url.trim_end_matches('.').to_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

/// The whole answer, or `None` if the server went away first.
pub fn request(address: &str, line: &str, headers: &str, body: &str) -> Option<String> {
    let mut stream = TcpStream::connect(address).ok()?;
    write!(stream, "{line} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len()).ok()?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer).ok()?;
    Some(answer).filter(|answer| !answer.is_empty())
}

pub fn manifest(scratch: &Scratch) -> Value {
    serde_json::from_slice(&std::fs::read(scratch.folder.path().join("demo.json")).unwrap()).unwrap()
}
