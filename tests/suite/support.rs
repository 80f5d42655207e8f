use revisit::{Evaluation, Study};

pub fn evaluate(yaml: &str) -> Evaluation {
    Study::from_yaml(yaml).and_then(|study| study.evaluate()).unwrap_or_else(|error| panic!("{error}\n{yaml}"))
}

pub fn metric(yaml: &str, name: &str) -> f64 {
    evaluate(yaml).get(name).unwrap()
}

#[track_caller]
pub fn assert_near(got: f64, want: f64, within: f64) {
    assert!((got - want).abs() <= within, "{got} is not within {within} of {want}");
}

/// The tolerances that results are held to against independent ones.
pub fn agrees(name: &str, got: f64, want: f64) -> bool {
    let within = match name.split('_').next().unwrap() {
        _ if want.is_infinite() => 0.0,
        "failure" | "covered" => 0.001,
        "max" | "confidence" => 0.01 * want,
        _ => 0.003 * want,
    };
    got == want || (got - want).abs() <= within
}
