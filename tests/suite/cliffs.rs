//! Of the designs that are nearly as good as the best, a search gives one that is far from cliffs.
//!
//! The best gaps are those of far longer searches. Each of those designs is on a cliff's edge.

use serde_json::Value;

use crate::support::{Desk, assert_has, metric, number, shipped};

/// The default of `search.within`.
const WITHIN: f64 = 0.005;

fn gap_h(design: &Value) -> f64 {
    number(&design["metrics"]["max_gap_h"])
}

#[track_caller]
fn assert_is_off_cliffs(design: &Value) {
    let strayed_h = number(&design["tight_tolerance"]["max_gap_h"]);
    assert!(strayed_h < 1.02 * gap_h(design), "{design}");
}

#[track_caller]
fn assert_is_proved(design: &Value) {
    let limit_h = (1.0 + WITHIN) * number(&design["at_least"]);
    assert!(number(&design["at_most"]) <= limit_h + 1e-9, "{design}");
}

fn weather_front(sets: &str) -> Vec<Value> {
    let desk = Desk::with(&shipped("studies/ideal-count.yaml"));
    let summary = desk.json(&format!("run study.yaml {sets}"));
    summary["front"].as_array().unwrap().clone()
}

#[test]
fn proved_designs_leave_their_cliffs_and_stay_proved() {
    let front = weather_front("--set constellation.satellites=[4,6,8,10,12]");
    let best_h = [3.2102, 2.1307, 1.6075, 1.2831, 1.0669];
    assert_eq!(front.len(), best_h.len());
    for (design, best_h) in std::iter::zip(&front, best_h) {
        assert_is_off_cliffs(design);
        assert_is_proved(design);
        assert!(gap_h(design) <= (1.0 + WITHIN) * best_h, "{design}");
    }
}

/// The best pair that is off its cliff waits 8 % longer.
#[test]
fn safety_that_costs_more_than_within_is_not_bought() {
    let pair = &weather_front("--set constellation.satellites=2")[0];
    assert_is_proved(pair);
    assert!(gap_h(pair) <= (1.0 + WITHIN) * 6.4441, "{pair}");
    assert!(number(&pair["tight_tolerance"]["max_gap_h"]) > 1.05 * gap_h(pair));
}

#[test]
fn the_fewest_satellites_are_placed_off_their_cliffs() {
    let front = weather_front("--set minimize=[satellites] --set require=[max_gap~<~2~h]");
    assert_eq!(front[0]["design"]["satellites"], 7);
    assert_is_off_cliffs(&front[0]);
}

#[test]
fn a_searched_inclination_leaves_the_edge_where_the_pole_is_lost() {
    let desk = Desk::with(
        "orbit: {altitude: 1200, inclination: {from: 100, to: 135}}\n\
         constellation: {satellites: 3}\n\
         coverage: {all: {swath: 2950, latitudes: [0, 90]}}\nminimize: [max_gap]\n",
    );
    let best = &desk.json("run study.yaml")["front"][0];
    assert_is_off_cliffs(best);
    assert_is_proved(best);
    let inclination_deg = number(&best["design"]["inclination_deg"]);
    let margin = &best["margins"]["inclination_deg"];
    assert!(number(&margin[0]) < inclination_deg - 0.05, "{best}");
    assert!(number(&margin[1]) > inclination_deg + 0.05, "{best}");
}

#[test]
fn a_fleet_that_may_lose_a_satellite_leaves_its_cliffs() {
    let front = weather_front("--set constellation.satellites=12 --set coverage.global.lose=1");
    assert_is_off_cliffs(&front[0]);
    assert_is_proved(&front[0]);
}

#[test]
fn a_free_pattern_leaves_its_cliffs() {
    let front = weather_front("--set constellation.satellites=4 --set constellation.pattern=free");
    assert_is_off_cliffs(&front[0]);
    assert!(gap_h(&front[0]) <= (1.0 + WITHIN) * 3.2102, "{}", front[0]);
}

/// With no gap to spare, the shifts step back one at a time.
#[test]
fn unbroken_cover_is_placed_where_small_errors_leave_it_unbroken() {
    let desk = Desk::with(
        "orbit: {altitude: 1200, inclination: 90}\nconstellation: {satellites: 55}\n\
         coverage: {globe: {min_elevation: 10, timing: access}}\nminimize: [max_gap]\n",
    );
    let best = &desk.json("run study.yaml")["front"][0];
    assert_eq!(number(&best["at_most"]), 0.0);
    assert_eq!(number(&best["tight_tolerance"]["max_gap_h"]), 0.0);
    let shift_deg = number(&best["design"]["longitude_shift_deg"]);
    let margin = &best["margins"]["longitude_shift_deg"];
    assert!(number(&margin[0]) < shift_deg - 1.0, "{best}");
    assert!(number(&margin[1]) > shift_deg + 1.0, "{best}");
}

#[test]
fn an_objective_without_cliffs_keeps_no_evaluations_for_a_retreat() {
    let desk = Desk::with(
        "orbit: {altitude: 550, inclination: 45}\nconstellation: {satellites: 6}\n\
         coverage: {belt: {off_nadir: 40, latitudes: [36, 44]}}\nminimize: [mean_response]\n\
         search: {evaluations: 3000}\n",
    );
    let summary = desk.json("run study.yaml");
    assert_eq!(summary["proofs"][0]["closed"], false);
    assert!(number(&summary["evaluations"]) > 2_850.0, "{summary}");
}

#[test]
fn each_satellite_of_a_free_pattern_has_margins_that_hold() {
    let sets = "--set constellation.satellites=3 --set constellation.pattern=free";
    let best = &weather_front(sets)[0];
    let angle_names = [
        "node_1", "phase_1", "node_2", "phase_2", "node_3", "phase_3",
    ]
    .map(|name| format!("{name}_deg"));
    let gap_with_h = |moved: usize, angle_deg: f64| {
        let mut angles = angle_names.each_ref().map(|it| number(&best["design"][it]));
        angles[moved] = angle_deg;
        let members: Vec<String> = angles
            .chunks(2)
            .map(|it| format!("{{node: {}, phase: {}}}", it[0], it[1]))
            .collect();
        let study = format!(
            "orbit: {{altitude: 832, inclination: sun-synchronous}}\n\
             constellation: {{members: [{}]}}\ncoverage: {{global: {{swath: 2950}}}}\n",
            members.join(", ")
        );
        metric(&study, "max_gap_h")
    };
    let limit_h = 1.02 * gap_h(best);
    for (index, name) in angle_names.iter().enumerate() {
        for (end, outwards_deg) in [(0, -0.1), (1, 0.1)] {
            let edge_deg = number(&best["margins"][name][end]);
            assert!(gap_with_h(index, edge_deg) <= limit_h + 1e-6, "{name}");
            assert!(
                gap_with_h(index, edge_deg + outwards_deg) > limit_h,
                "{name}"
            );
        }
    }
}

#[test]
fn an_open_proof_with_a_cliff_between_the_latitudes_names_the_cure() {
    let desk = Desk::with(
        "orbit: {altitude: 620, inclination: 60}\nconstellation: {satellites: 3}\n\
         coverage: {belt: {swath: 2200, latitudes: [-45, 45]}}\nminimize: [max_gap]\n",
    );
    assert_has(&desk.run("run study.yaml"), &["A smaller `latitude_step`"]);
}
