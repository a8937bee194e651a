//! The pages in a real browser, used by keyboard, with names that look like markup.

use lanebench_report::table::EpisodeWriter;
use lanebench_sim::Outcome;
use lanebench_study::output::AtomicFile;
use serde_json::{Value, json};

use crate::Desk;
use crate::browser::Browser;

const ODD_NAME: &str = r#"</script><img src=x> "a" & 'b' {{ 1 }}"#;
const ODD_FILE: &str = "my planner's.toml";

/// Pairs of texts in one chart that cover each other, and texts that leave their chart.
const MISPLACED_TEXT: &str = r#"$$("figure > svg").filter(svg => svg.checkVisibility()).flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    return texts.flatMap(([name, box], index) => [
        ...texts.slice(0, index).filter(([, other]) => meet(box, other)).map(([other]) => name + " on " + other),
        ...(box.width > 0 && (box.left < frame.left - 1 || box.right > frame.right + 1) ? [name + " is cut"] : []),
    ]);
})"#;

#[test]
fn pages_work_in_a_browser() {
    let Some(mut browser) = Browser::start() else { return };
    let desk = Desk::new();
    desk.write(ODD_FILE, format!("name = {}\nplanner = \"apf\"\n", json!(ODD_NAME)));
    let planners = format!("\"lane-keep,{ODD_FILE},quintic-polynomial\"");
    desk.expect(0, &format!("bench --planners {planners} --count 60 --out run"));

    browser.open(&desk.path("run/index.html"));
    check_first_screen(&mut browser, &desk);
    browser.open(&desk.path("run/index.html"));
    browser.press("nav [href='#numbers']", "Enter");
    check_sorting(&mut browser);
    check_filtering(&mut browser);
    browser.press("#worst-table tr:not([hidden]) [data-replay]", "Enter");
    assert_eq!(browser.evaluate("$('#player-description b').textContent"), format!("{ODD_NAME}: "));
    assert_eq!(
        browser.evaluate("$('#player-ghost-description').textContent.includes('(ghost)')"),
        true
    );
    browser.evaluate("$('#player-plots').open = true; player.scrub(0)");
    check_player(&mut browser);
    check_page(&mut browser);

    // The page's command must give the episode that the page describes.
    let cell = "$('#worst-table tr:not([hidden]) .command')";
    let description = browser.evaluate(&format!("{cell}.previousSibling.textContent"));
    let command = browser.evaluate(&format!("{cell}.querySelector('code').textContent"));
    let said = desk.expect(0, command.as_str().unwrap().strip_prefix("lanebench ").unwrap());
    assert!(said.contains(description.as_str().unwrap()), "{said} does not tell {description}");
    let out = shlex::split(command.as_str().unwrap()).unwrap().pop().unwrap();
    browser.open(&desk.path(&format!("{out}/replay.html")));
    check_player(&mut browser);
    check_thinking(&mut browser);
    check_page(&mut browser);

    check_lone_failing_planner(&mut browser, &desk);
}

fn check_page(browser: &mut Browser) {
    assert_eq!(browser.evaluate("$$('img').length"), 0);
    browser.evaluate("$$('details').forEach(fold => (fold.open = true))");
    for width in [390, 1280] {
        browser.set_width(width);
        assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
    }
    assert_eq!(browser.evaluate("/NaN|undefined|\\binf\\b/.test(document.body.innerText)"), false);
    assert_eq!(browser.evaluate(MISPLACED_TEXT), json!([]));
    assert_eq!(browser.complaints(), Vec::<&Value>::new());
}

/// Each planner's weak families lead to their episodes, and the replay begins on the first screen.
fn check_first_screen(browser: &mut Browser, desk: &Desk) {
    assert_eq!(
        browser.evaluate("$('#player-scene').getBoundingClientRect().top < innerHeight"),
        true
    );
    assert_ne!(browser.evaluate("$('#player-description').textContent"), "");
    let rows = desk.rows("run");
    for place in 0..3 {
        let line = format!("#overview > :nth-child({})", place + 2);
        let planner = browser.evaluate(&format!("$('{line} .name').textContent"));
        let own: Vec<_> = rows.iter().filter(|row| planner == *row.planner).collect();
        let mean = own.iter().map(|row| row.score.total).sum::<f64>() / own.len() as f64;
        let pull = |family: &str| -> f64 {
            own.iter().filter(|row| &*row.family == family).map(|row| mean - row.score.total).sum()
        };
        let families = own.iter().map(|row| &*row.family);
        let weakest = families.max_by(|a, b| pull(a).total_cmp(&pull(b))).unwrap();
        assert_eq!(browser.evaluate(&format!("$('{line} a').textContent")), weakest);

        browser.press(&format!("{line} a"), "Enter");
        let id = browser.evaluate("$('#replay-title').textContent.slice(3)");
        assert!(own.iter().any(|row| id == *row.scenario_id && &*row.family == weakest), "{id}");
        assert_eq!(browser.evaluate("player.drive.planner"), planner);
        let shown = "$$('#worst-table tbody tr:not([hidden])').map(row => row.dataset.place + row.dataset.family)";
        assert_eq!(
            browser.evaluate(&format!("[...new Set({shown})]")),
            json!([format!("{place}{weakest}")])
        );
    }
}

fn check_sorting(browser: &mut Browser) {
    let names = "$$('#leaderboard-table tbody th').map(cell => cell.textContent)";
    let by_name = "#leaderboard-table th:nth-child(2) button";
    browser.press(by_name, "Enter");
    assert_eq!(browser.evaluate(names), json!([ODD_NAME, "lane-keep", "quintic-polynomial"]));
    browser.press(by_name, "Enter");
    assert_eq!(browser.evaluate(names), json!(["quintic-polynomial", "lane-keep", ODD_NAME]));

    let ranks = "$$('#leaderboard-table tbody tr').map(row => row.cells[0].textContent).join()";
    for expected in ["1,2,3", "3,2,1"] {
        browser.press("#leaderboard-table th:nth-child(3) button", "Enter");
        assert_eq!(browser.evaluate(ranks), expected);
    }
}

/// Leaves only the oddly named planner's episodes showing.
fn check_filtering(browser: &mut Browser) {
    let shown = "$$('#worst-table tbody tr').filter(row => row.checkVisibility())";
    // Ten for each planner, and up to two more that show its weak families.
    assert!((30..=36).contains(&browser.evaluate(&format!("{shown}.length")).as_u64().unwrap()));
    browser.type_into("#worst input[type=search]", "<IMG");
    let planners = browser.evaluate(&format!("{shown}.map(row => row.cells[0].textContent)"));
    let planners = planners.as_array().unwrap();
    assert!(planners.len() >= 10 && planners.iter().all(|name| name == ODD_NAME));

    browser.press("#worst select[data-key=family]", "End");
    let is_chosen = "row => row.cells[1].textContent === $('select[data-key=family]').value";
    assert_eq!(
        browser.evaluate(&format!("{shown}.every({is_chosen}) && {shown}.length < 10")),
        true
    );
    browser.press("#worst select[data-key=family]", "Home");
}

fn check_player(browser: &mut Browser) {
    let pictures = "$$('#player canvas').map(canvas => canvas.toDataURL())";
    let clock = "$('#player-clock').value.split(' ')";
    // A canvas takes its final size in the frame after the page has loaded.
    browser
        .evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    let at_start = browser.evaluate(pictures);
    browser.press("#player-time", "ArrowRight");
    assert_eq!(browser.evaluate(clock)[0], "0.10");
    browser.press("#player-time", "End");
    let at_end = browser.evaluate(clock);
    assert_eq!(at_end[0], at_end[2]);
    let moved = browser.evaluate(pictures);
    assert!((0..6).all(|canvas| moved[canvas] != at_start[canvas]));

    browser.press("#player-play", "Enter");
    browser.evaluate("new Promise(done => setInterval(() => player.time > 0 && done(), 10))");
    assert_ne!(browser.evaluate(clock)[0], "0.00");
    browser.evaluate("player.scrub(0)");
    assert!(browser.evaluate(pictures) == at_start);
}

/// In a replay of `apf`.
fn check_thinking(browser: &mut Browser) {
    let (scene, caption) = ("$('#player-scene').toDataURL()", "$('#player-caption').innerText");
    assert!(browser.evaluate(caption).as_str().unwrap().contains("the potential field"));
    let plot = browser.evaluate("$('#player-values canvas').ariaLabel");
    assert!(plot.as_str().unwrap().starts_with("goal_lane: "), "{plot}");
    let with_thinking = browser.evaluate(scene);
    browser.evaluate("$('#player-thinking').click()");
    assert!(browser.evaluate(scene) != with_thinking);
    assert_eq!(browser.evaluate("$('#player-values').checkVisibility()"), false);
}

/// The least that a report can be of: one planner in one scenario, which ends in an error.
fn check_lone_failing_planner(browser: &mut Browser, desk: &Desk) {
    desk.expect(0, "bench --planners lane-keep --count 1 --out lone");
    let mut row = desk.rows("lone").remove(0);
    (row.episode.outcome, row.score) =
        (Outcome::PlannerError(lanebench::PlanError::new(ODD_NAME)), Default::default());
    let mut writer =
        EpisodeWriter::new(AtomicFile::create(desk.path("lone/episodes.parquet")).unwrap());
    writer.push(row).and_then(|()| writer.finish()).unwrap();
    desk.expect(0, "report lone");

    browser.open(&desk.path("lone/index.html"));
    assert_eq!(browser.evaluate("$('#errors td p').textContent"), ODD_NAME);
    assert_eq!(browser.evaluate("$('#overview .weak small').textContent"), "errors");
    assert_eq!(browser.evaluate("$('.answers').innerText.includes('its safety is unknown')"), true);
    check_page(browser);
}
