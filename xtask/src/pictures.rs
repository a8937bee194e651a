//! `cargo xtask pictures`: drives the manual's scenes, and has Chromium draw them with the replay's
//! own code and the scripts in `xtask/pictures`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;

use crate::SUITE;
use crate::process::{build_lanebench, command, root, target_dir};

const SCRIPTS: [&str; 6] = [
    "crates/report/src/replay/scene.js",
    "crates/report/src/replay/thinking.js",
    "crates/report/src/replay/unpack.js",
    "xtask/pictures/svg.js",
    "xtask/pictures/stills.js",
    "xtask/pictures/motion.js",
];
const BROWSERS: [&str; 3] = ["google-chrome", "chromium", "chromium-browser"];
/// Of so many scenarios of a family, the sheet shows the most telling.
const CHOICES: usize = 8;

pub fn run(arguments: &[String]) -> Result<()> {
    let report = match arguments {
        [] => None,
        [flag, folder] if flag == "--report" => Some(Path::new(folder).join("index.html")),
        _ => bail!("usage: cargo xtask pictures [--report DIR]; DIR is a run, for report.png"),
    };
    let report = report.map(|page| page.canonicalize().context(page.display().to_string()));
    let (report, browser) = (report.transpose()?, browser()?);
    let studio =
        Studio { lanebench: build_lanebench()?, browser, folder: target_dir().join("pictures") };
    fs::create_dir_all(&studio.folder)?;
    let images = root().join("docs/images");

    let drawn = studio.browse(&studio.page()?, &["--dump-dom"])?;
    let drawn = between(&drawn, r#"id="drawn">"#)?;
    let pictures: BTreeMap<String, String> = serde_json::from_str(drawn)
        .with_context(|| format!("the pictures were not drawn: {drawn}"))?;
    for (name, svg) in pictures {
        fs::write(images.join(&name), &svg)?;
        println!("docs/images/{name}: {} kB", svg.len() / 1000);
    }
    if let Some(page) = report {
        let screenshot = format!("--screenshot={}", images.join("report.png").display());
        studio.browse(&page, &["--hide-scrollbars", "--window-size=1280,800", &screenshot])?;
        println!(
            "docs/images/report.png: {} kB",
            fs::metadata(images.join("report.png"))?.len() / 1000
        );
    }
    Ok(())
}

struct Studio {
    lanebench: PathBuf,
    browser: PathBuf,
    folder: PathBuf,
}

impl Studio {
    /// Writes a page that draws every picture, as JSON into its element `drawn`.
    fn page(&self) -> Result<PathBuf> {
        let mut replays = Vec::new();
        let mut add = |key: &str, scenario: &str, planner: &str| -> Result<()> {
            replays.push(format!("[{},{}]", json!(key), self.replay(scenario, planner)?));
            Ok(())
        };
        add("frame", "xtask/pictures/frame.toml", "lane-keep")?;
        add("network", "xtask/pictures/network.toml", "srn")?;
        add("motion", "xtask/pictures/motion.toml", "rollout")?;
        for (planner, _) in self.list("planners")? {
            add("methods", "datasets/scenarios/stopped-car.toml", &planner)?;
        }
        let suite = fs::read_to_string(root().join(format!("datasets/suites/{SUITE}.toml")))?;
        let mut families = self.list("families")?;
        families.retain(|(name, _)| suite.contains(&format!("name = \"{name}\"")));
        for (name, _) in &families {
            let revision = if name.ends_with("-v2") { "" } else { "-v1" };
            for index in 0..CHOICES {
                add(name, &format!("{name}{revision}-0-{index}"), "rollout")?;
            }
        }

        let scripts = SCRIPTS.iter().map(|script| fs::read_to_string(root().join(script)));
        let page = self.folder.join("draw.html");
        let html = format!(
            include_str!("../pictures/draw.html"),
            replays = replays.join(","),
            families = json!(families),
            scripts = scripts.collect::<Result<String, _>>()?,
        );
        fs::write(&page, html)?;
        Ok(page)
    }

    /// Each name with its summary.
    fn list(&self, what: &str) -> Result<Vec<(String, String)>> {
        let list = output(command(&self.lanebench).args(["list", what]))?;
        let lines = list.lines().filter_map(|line| line.split_once(' '));
        Ok(lines.map(|(name, summary)| (name.to_owned(), summary.trim().to_owned())).collect())
    }

    /// The JSON that the episode's replay page holds.
    fn replay(&self, scenario: &str, planner: &str) -> Result<String> {
        let out = self.folder.join("episode");
        let mut run = command(&self.lanebench);
        output(run.args(["run", scenario, "--planner", planner, "--force", "--out"]).arg(&out))?;
        Ok(between(&fs::read_to_string(out.join("replay.html"))?, r#"id="replay-data">"#)?
            .to_owned())
    }

    fn browse(&self, page: &Path, flags: &[&str]) -> Result<String> {
        let profile = tempfile::tempdir()?;
        let mut browser = command(&self.browser);
        // Its sandbox refuses to run as root, as in a container. The page is our own.
        browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--no-first-run"]);
        browser.args(["--disable-background-networking", "--disable-component-update"]);
        browser.arg(format!("--user-data-dir={}", profile.path().display()));
        output(browser.args(flags).arg(page))
    }
}

fn browser() -> Result<PathBuf> {
    let folders: Vec<_> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let mut places = BROWSERS.iter().flat_map(|name| folders.iter().map(move |it| it.join(name)));
    let named = std::env::var_os("LANEBENCH_BROWSER").map(PathBuf::from);
    named
        .or_else(|| places.find(|place| place.is_file()))
        .context("no Chromium found; install it, or name it in LANEBENCH_BROWSER")
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The content of the script element whose tag ends with `opening`.
fn between<'a>(page: &'a str, opening: &str) -> Result<&'a str> {
    let content = page.split_once(opening).and_then(|(_, rest)| rest.split_once("</script>"));
    Ok(content.with_context(|| format!("the page has no {opening}"))?.0)
}
