use lanebench_core::{ParamSpec, Params};

lanebench_core::parameters! {
    struct Example {
        /// How strong.
        gain = 2.0, "", 0.5..=8.0, log;
        /// How many.
        cell_count = 3.0, "", 1.0..=9.0, integer;
    }
}

#[test]
fn values_are_checked_against_their_declaration() {
    let mut params = Params::defaults(Example::specs());
    assert_eq!(Example::read(&params), Example::default());
    params.set("Cell-Count", 5.0).unwrap();
    assert_eq!(Example::read(&params), Example { gain: 2.0, cell_count: 5.0 });
    let faults = [
        ("gian", 1.0, "did you mean `gain`"),
        ("gain", 9.0, "from 0.5 to 8"),
        ("gain", f64::NAN, "not NaN"),
        ("cell_count", 2.5, "whole number"),
    ];
    for (name, value, expected) in faults {
        let message = params.set(name, value).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn faulty_declarations_are_found() {
    let spec = |default, range| ParamSpec::new("x", "", default, range, "");
    let faults = [
        (vec![spec(1.0, 0.0..=2.0), spec(1.0, 0.0..=2.0)], "twice"),
        (vec![spec(1.0, 0.0..=2.0).log()], "positive range"),
        (vec![spec(1.0, 0.0..=f64::INFINITY)], "finite range"),
        (vec![spec(3.0, 0.0..=2.0)], "from 0 to 2"),
    ];
    for (specs, expected) in faults {
        let message = Params::defaults(specs).check_declarations().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_choice_is_set_and_read_by_name() {
    let choice = |default| ParamSpec::choice("side", default, &["left", "right"], "Where to pass.");
    let mut params = Params::defaults(vec![choice("right")]);
    assert_eq!((params.choice("side"), params.get("side")), ("right", 1.0));
    params.choose("Side", "LEFT").unwrap();
    assert_eq!(params.choice("side"), "left");
    let error = params.choose("side", "up").unwrap_err().to_string();
    assert_eq!(error, "`side` must be one of left, right, not `up`");
    assert!(Params::defaults(vec![choice("up")]).check_declarations().is_err());
}
