//! Regions from GeoJSON: every polygon in the file, together.

use geojson::{GeoJson, Geometry, GeometryValue, Position};

use super::region::{Region, Ring};
use crate::{Error, Result};

/// Whether a region's name is meant as a file's, and not a country's.
pub fn is_file_name(text: &str) -> bool {
    text.contains(['/', '\\']) || text.to_lowercase().ends_with("json")
}

pub fn parse(text: &str, file: &str, warnings: &mut Vec<String>) -> Result<Region> {
    let parsed: GeoJson = serde_json::from_str(text).map_err(|why| {
        let error =
            Error::input(format!("this is not valid GeoJSON: {why}")).cure("export the region as GeoJSON again");
        error.at_line(file, text, why.line().max(1))
    })?;
    let mut geometries: Vec<Geometry> = match parsed {
        GeoJson::Geometry(geometry) => vec![geometry],
        GeoJson::Feature(feature) => feature.geometry.into_iter().collect(),
        GeoJson::FeatureCollection(all) => all.features.into_iter().filter_map(|feature| feature.geometry).collect(),
    };
    let (mut polygons, mut others) = (Vec::new(), 0);
    while let Some(geometry) = geometries.pop() {
        match geometry.value {
            GeometryValue::Polygon { coordinates } => polygons.push(coordinates),
            GeometryValue::MultiPolygon { coordinates } => polygons.extend(coordinates),
            GeometryValue::GeometryCollection { geometries: inner } => geometries.extend(inner),
            _ => others += 1,
        }
    }
    if others > 0 && !polygons.is_empty() {
        warnings.push(format!("{file} holds {others} points or lines, which have no area and are left out"));
    }
    let ring = |ring: &Vec<Position>| ring.iter().map(point).collect::<Result<Ring>>();
    let polygons = polygons.iter().map(|rings| rings.iter().map(ring).collect()).collect::<Result<_>>();
    polygons.and_then(Region::new).map_err(|why| why.within(file))
}

fn point(position: &Position) -> Result<(f64, f64)> {
    match *position.as_slice() {
        [longitude, latitude, ..] if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 + 1e-6 => {
            Ok((longitude, latitude.clamp(-90.0, 90.0)))
        }
        ref numbers => Err(Error::input(format!("{numbers:?} is not a longitude and a latitude"))
            .cure("GeoJSON gives [longitude, latitude] in degrees: export it in WGS-84 (EPSG:4326)")),
    }
}
