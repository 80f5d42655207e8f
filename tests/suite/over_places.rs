//! Statistics over places, and passes over an area.

use crate::support::{Desk, assert_near, metric, number, rows};

#[test]
fn the_average_longest_gap_of_a_walker_pattern_is_the_published_one() {
    let study = "orbit: {altitude: 550, inclination: 60}\nconstellation: {walker: 24/6/1}\n\
        period: {duration: 1 d}\nreport: [average(max_gap)]\n\
        coverage: {belt: {min_elevation: 10, timing: access, latitudes: [-70, 70]}}";
    assert_near(60.0 * metric(study, "average_max_gap_h"), 39.0, 1.0);
}

#[test]
fn the_average_and_the_median_weigh_each_places_own_value() {
    for period in ["", "period: {duration: 4 d}"] {
        let desk = Desk::with(&format!(
            "orbit: {{altitude: 700}}\n{period}\nreport: [average(mean_gap), median(mean_gap)]\n\
             coverage: {{towns: {{swath: 2500, targets: \
             [{{lat: 5, lon: 0}}, {{lat: 50, lon: 9, weight: 2}}, {{lat: 70, lon: 30, weight: 2}}]}}}}"
        ));
        let metrics = &desk.json("evaluate study.yaml --out out")["metrics"];
        let places = rows(&desk.read("out/places.csv"));
        let own_h: Vec<f64> = places
            .iter()
            .map(|row| row["mean_gap_h"].parse().unwrap())
            .collect();
        let average_h = (own_h[0] + 2.0 * own_h[1] + 2.0 * own_h[2]) / 5.0;
        assert_near(number(&metrics["average_mean_gap_h"]), average_h, 1e-8);
        assert_near(number(&metrics["median_mean_gap_h"]), own_h[1], 1e-8);
    }
}

#[test]
fn a_pass_along_the_equator_sees_its_swath_of_a_box() {
    // A swath of 556.6 km is 5° of the box's 20°.
    let desk = Desk::with(
        "orbit: {altitude: 700, inclination: 0}\nperiod: {duration: 1 d}\n\
         coverage: {box: {swath: 556.6, region: [100, -10, 120, 10]}}",
    );
    let passes = rows(&desk.run("passes study.yaml"));
    assert!((13..=14).contains(&passes.len()));
    for pass in &passes[1..12] {
        assert_near(pass["area_share"].parse().unwrap(), 0.253, 0.01);
    }
}

#[test]
fn a_list_of_passes_warns_if_it_does_not_start_on_the_date() {
    let desk = Desk::with(
        "orbit: {altitude: 700, ltdn: 10:30}\n\
         coverage: {city: {swath: 2000, min_sun_elevation: 10, date: 2027-06-21, \
         targets: [{name: Rome, lat: 41.9, lon: 12.5}]}}",
    );
    let (passes, warnings) = desk.ends(0, "passes study.yaml");
    assert!(rows(&passes)[0]["start"].starts_with("2027-06-2"));
    assert!(!warnings.contains("calendar"), "{warnings}");
    let (_, warnings) = desk.ends(0, "passes study.yaml --set period.duration=3d");
    assert!(warnings.contains("calendar from 2030-01-01"), "{warnings}");
}
