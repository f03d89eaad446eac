use std::{
    io::{BufRead, BufReader, Lines},
    process::{Child, ChildStdout, Command, Stdio},
};

fn command(script: &str, arguments: &[&str]) -> Command {
    let mut command =
        Command::new(std::env::var("BILLFOLD_TEST_PYTHON").unwrap_or_else(|_| "python3".into()));
    command.arg(format!("../service/tests/{script}")).args(arguments);
    command
}

/// The JSON that one of the scripts in `service/tests` prints.
pub fn python(script: &str, arguments: &[&str]) -> serde_json::Value {
    let output = command(script, arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// One of the servers in `service/tests`, on a loopback port. It stops when this is dropped.
pub struct PythonServer {
    pub port: u16,
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl PythonServer {
    pub fn start(script: &str, arguments: &[&str]) -> Self {
        let mut process =
            command(script, arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap()).lines();
        let port = output
            .next()
            .expect("a Python package is missing: run the tests with scripts/check")
            .unwrap()
            .parse()
            .unwrap();
        Self { port, process, output }
    }

    /// Stops it, and returns what it printed after its port.
    pub fn finish(mut self) -> Vec<String> {
        drop(self.process.stdin.take());
        self.output.by_ref().map(Result::unwrap).collect()
    }
}

impl Drop for PythonServer {
    fn drop(&mut self) {
        let _gone = self.process.kill().and_then(|()| self.process.wait());
    }
}
