//! Headless Chromium, driven by the DevTools protocol over a pipe, so that no port is opened.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const NAMES: [&str; 3] = ["google-chrome", "chromium", "chromium-browser"];
const PATIENCE: Duration = Duration::from_secs(180);
const FLAGS: [&str; 7] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "about:blank",
];

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    session: Value,
    calls: u64,
    _profile: TempDir,
}

fn program() -> Option<PathBuf> {
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH")?).collect();
    let mut places = NAMES.iter().flat_map(|name| folders.iter().map(move |f| f.join(name)));
    env::var_os("LANEBENCH_BROWSER").map(PathBuf::from).or_else(|| places.find(|p| p.is_file()))
}

impl Browser {
    /// `None`, with a message, if there is no browser and this is not CI.
    pub fn start() -> Option<Self> {
        let Some(program) = program() else {
            let advice = "no Chromium found; install it, or name it in LANEBENCH_BROWSER";
            assert!(env::var("CI").as_deref() != Ok("true"), "{advice}");
            // Written directly, as the test harness would swallow `eprintln!`.
            let _ = writeln!(std::io::stderr(), "skipped the browser test: {advice}");
            return None;
        };
        let profile = TempDir::new().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads from descriptor 3 and writes to 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#])
            .arg(program)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(FLAGS)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut messages =
                output.split(0).map_while(|bytes| serde_json::from_slice(&bytes.ok()?).ok());
            messages.try_for_each(|message: Value| sender.send(message))
        });

        let (events, session) = (Vec::new(), Value::Null);
        let mut browser = Self { process, messages, events, session, calls: 0, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = browser.call("Target.attachToTarget", attach)["sessionId"].take();
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.set_width(1280);
        Some(browser)
    }

    pub fn set_width(&mut self, width: u32) {
        let screen =
            json!({"width": width, "height": 720, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    fn receive(&mut self) -> Value {
        self.messages.recv_timeout(PATIENCE).expect("the browser ended, or does not answer")
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    pub fn open(&mut self, page: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", page.display())}));
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = self.receive();
            self.events.push(event);
        }
    }

    /// The value of some JavaScript, in which `$` and `$$` find one element and all.
    #[track_caller]
    pub fn evaluate(&mut self, script: &str) -> Value {
        let request = json!({
            "expression": script, "returnByValue": true, "awaitPromise": true, "includeCommandLineAPI": true,
        });
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{script}: {answer}");
        answer["result"]["value"].take()
    }

    /// Gives an element the focus, and presses a key.
    pub fn press(&mut self, selector: &str, key: &str) {
        self.evaluate(&format!("$({selector:?}).focus()"));
        let (code, text) = match key {
            "Enter" => (13, "\r"),
            "End" => (35, ""),
            "Home" => (36, ""),
            "ArrowRight" => (39, ""),
            _ => panic!("no code is known for {key}"),
        };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    pub fn type_into(&mut self, selector: &str, text: &str) {
        self.evaluate(&format!("$({selector:?}).focus()"));
        self.call("Input.insertText", json!({"text": text}));
    }

    /// Since the page was opened: all on the console, and every request but for the page itself.
    pub fn complaints(&mut self) -> Vec<&Value> {
        self.evaluate("new Promise(requestAnimationFrame)");
        let is_complaint = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap_or_default();
                event["params"]["type"] != "Document" && !url.starts_with("data:")
            }
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => true,
            _ => false,
        };
        self.events.iter().filter(is_complaint).collect()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes the pipe, upon which Chromium ends with all its processes.
        if std::thread::panicking() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
