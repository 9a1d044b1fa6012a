//! The ends of the help pages.

pub const ALL: &str = "\
Examples:
  steiner-adapt solve sites.csv -o tree.json
  steiner-adapt adapt tree.json moved.csv -o new.json
  steiner-adapt check new.json
  steiner-adapt sensitivity new.json --sigma 0.5 -o ellipses.svg
  steiner-adapt validate tree.json --out report

Exit status: 0 done, 1 a check or a claim failed, 2 bad input or usage.";

pub const SOLVE: &str = "\
Examples:
  steiner-adapt solve sites.xlsx -o tree.json -o tree.svg
  steiner-adapt solve estein100.txt --instance 3 --method exact
  steiner-adapt solve farm.gpkg:turbines farm.gpkg:substation -o cables.gpkg -o cables.xlsx
  steiner-adapt solve town.geojson --where type=house --skip-unplaced
  steiner-adapt solve towns.geojson --obstacles lakes.shp --weight 2 -o tree.svg
  steiner-adapt solve villages.csv --existing grid.geojson --load homes -o lines.gpkg
  steiner-adapt solve turbines.csv --junction-cost 800 --source Substation -o cables.xlsx
  steiner-adapt solve ports.geojson --surface ellipsoid -o cables.svg
  steiner-adapt solve poles.csv --crs EPSG:27700 -o poles.geojson
  steiner-adapt solve wells.csv --columns X,Y --lonlat -o wells.geojson";

pub const ADAPT: &str = "\
Examples:
  steiner-adapt adapt tree.json moved.csv -o new.json -o changes.svg
  steiner-adapt adapt tree.json --add new.csv --remove Mill,Dam -o new.json
  steiner-adapt adapt tree.json --add new.csv --built -o phase2.json
  steiner-adapt adapt tree.json moved.csv --slack 0.5% -o new.json
  steiner-adapt adapt tree.json moved.csv --prove -o new.geojson
  steiner-adapt adapt tree.json --obstacles lakes.geojson --weight 2 -o new.json
  steiner-adapt adapt tree.json moved.csv --method first-order --steps 10 -o -";

#[cfg(feature = "view")]
pub const VIEW: &str = "\
Examples:
  steiner-adapt view tree.json
  steiner-adapt view towns.geojson --obstacles lakes.shp --title \"Northern loop\"
  steiner-adapt view sites.csv --port 8080 --no-open";

pub const CHECK: &str = "Example:\n  steiner-adapt check tree.json --time-limit 60";

pub const SENSITIVITY: &str = "Example:\n  steiner-adapt sensitivity tree.json --sigma 0.5 -o radii.svg --next-best rival.svg --terminals radii.csv";

pub const VALIDATE: &str = "Examples:\n  steiner-adapt validate\n  steiner-adapt validate tree.json sites.csv --out report --magnitudes 1e-4,1e-3,1e-2";
