use std::{
    io::{BufRead, BufReader, Lines},
    process::{Child, ChildStdout, Command, Stdio},
};

/// One of the servers in `service/tests`, on a loopback port. It stops when this is dropped.
pub struct PythonServer {
    pub port: u16,
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl PythonServer {
    pub fn start(script: &str, arguments: &[&str]) -> Self {
        let python = std::env::var("BILLFOLD_TEST_PYTHON").unwrap_or_else(|_| "python3".into());
        let mut command = Command::new(python);
        command
            .arg(format!("../service/tests/{script}"))
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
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
