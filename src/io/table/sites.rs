//! A table's rows as sites: their coordinates, names and properties.

use std::collections::HashSet;

use serde_json::Value;

use super::layout::Layout;
use super::number::{self, Cell, HEMISPHERES, is_missing, parse_all};
use super::rows::{mend_wide_rows, site_rows};
use super::{Row, Table, crs, heading, wkt, zones};
use crate::io::features::SitePoints;
use crate::io::listing::{Columns, Listing, Meaning, Origins};
use crate::io::names::{self, FIRM_NAMES};
use crate::io::properties::{Key, Properties, as_number};
use crate::io::{Coordinates, Error, ReadRequest, Sites, selection};

pub(in crate::io) fn list_sites(mut table: Table, request: ReadRequest) -> Result<Listing, Error> {
    mend_wide_rows(&mut table, request)?;
    let mut layout = Layout::of(&table)?.with_columns(request)?;
    let unit = layout.unit()?;
    let all = site_rows(&mut layout, &table)?;
    let headings: Vec<String> = (0..layout.width()).map(|column| layout.heading(column)).collect();
    let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
    let cell = |row: usize, column: usize| all[row].cell(column).to_owned();
    let (chosen, choice) = selection::chosen(request.options, &headings, all.len(), cell)?;
    let axes = layout.columns.clone();
    let is_unplaced = |row: &Row| axes.iter().any(|&column| is_missing(row.cell(column)));
    let (left_out, mut rows): (Vec<&Row>, Vec<&Row>) = (chosen.into_iter().map(|row| all[row]))
        .partition(|row| request.options.skip_unplaced && is_unplaced(row));
    let placed = match axes[..] {
        [column] => geometries(&mut layout, column, &mut rows, request),
        _ => numbers(&layout, &rows, table.delimiter, request).map(|it| (it, Vec::new())),
    };
    let (coordinates, mut remarks) = placed.map_err(|error| {
        match all.iter().any(|row| Some(row.line) == error.line && is_unplaced(row)) {
            true => error.with_remedy(Some(selection::SKIP.to_owned())),
            false => error,
        }
    })?;
    remarks.extend(choice);
    let (name_column, mut names) = names(&layout, &rows, request)?.unzip();
    let has_ids =
        name_column.zip(names.as_ref()).is_some_and(|(it, own)| names::are_ids(headings[it], own));
    layout.warnings.extend(selection::unplaced(left_out.iter().map(|row| {
        (name_column.map_or("", |it| row.cell(it)).to_owned(), format!("line {}", row.line))
    })));
    // The points of one multipoint cannot all bear its name.
    for (site, name) in names.iter_mut().flatten().enumerate() {
        let shares = |other: usize| rows.get(other).is_some_and(|row| row.line == rows[site].line);
        if shares(site + 1) || shares(site.wrapping_sub(1)) {
            name.clear();
        }
    }
    let source = describe(&table, &layout, name_column, remarks);
    let properties =
        if request.before.is_some() { Vec::new() } else { properties(&layout, &rows, name_column) };
    let sites = Sites::new(layout.columns.len().max(2), coordinates, source)?;
    let mut sites = sites.described(names.unwrap_or_default(), properties)?;
    let system = crs::stated(&layout, &rows, &sites.places(), request.options)?;
    let doubt = match request.kind {
        None => zones::check(&layout, &rows, &sites.places())?,
        Some(_) => None,
    };
    sites.warnings = layout.warnings.into_iter().chain(doubt).collect();
    let are_named = layout.are_named;
    let columns = layout
        .columns
        .first_chunk()
        .map(|pair| Columns { numbers: pair.map(|column| column + 1), are_named });
    let origins = Origins::Lines(rows.iter().map(|row| row.line).collect());
    Ok(Listing {
        system,
        unit,
        origins,
        columns,
        is_chosen: true,
        has_ids,
        ..Listing::new(sites, layout.meaning)
    })
}

fn numbers(
    layout: &Layout,
    rows: &[&Row],
    delimiter: Option<u8>,
    request: ReadRequest,
) -> Result<Vec<f64>, Error> {
    let in_degrees =
        request.kind.map_or(layout.meaning == Meaning::Degrees, |kind| kind == Coordinates::LonLat);
    let describe = |&column: &usize| {
        (column, layout.heading(column), if in_degrees { rest_of_angle(layout, column) } else { 0 })
    };
    let axes: Vec<(usize, String, usize)> = layout.columns.iter().map(describe).collect();
    let cells = rows.iter().flat_map(|row| {
        axes.iter().map(|(column, heading, further)| {
            let cell = Cell::of(row, *column, heading);
            if *further == 0 {
                return cell;
            }
            let parts: Vec<&str> =
                (*column..=column + further).map(|part| row.cell(part)).collect();
            Cell { text: parts.join(" ").into(), ..cell }
        })
    });
    let mut values = parse_all(cells, request.options.decimal, delimiter, in_degrees)?;
    for (axis, &(column, _, further)) in axes.iter().enumerate().take(2).filter(|_| in_degrees) {
        // Under "°W", values that are all negative or that have letters of their own are signed already.
        let has_letter =
            |row: &&Row| (column..=column + further).any(|at| row.cell(at).contains(HEMISPHERES));
        if heading::counts_backward(&layout.qualified_heading(column), axis)
            && !rows.iter().any(has_letter)
            && values.iter().skip(axis).step_by(axes.len()).any(|&value| value > 0.0)
        {
            values.iter_mut().skip(axis).step_by(axes.len()).for_each(|value| *value = -*value);
        }
    }
    Ok(values)
}

/// How many columns after this one hold its minutes, its seconds and its hemisphere.
fn rest_of_angle(layout: &Layout, column: usize) -> usize {
    let all = |column: usize, fits: fn(&str) -> bool| {
        !layout.columns.contains(&column) && layout.sample().all(|row| fits(row.cell(column)))
    };
    let is_whole = layout.sample().all(|row| row.cell(column).parse::<i32>().is_ok());
    let is_part = |&part: &usize| {
        is_whole
            && heading::is_part_of_angle(&layout.qualified_heading(column + part), part)
            && all(column + part, |cell| {
                cell.replace(',', ".").parse().is_ok_and(|value| (0.0..60.0).contains(&value))
            })
    };
    let parts = (1..=2).take_while(is_part).count();
    let is_signed = layout
        .sample()
        .any(|row| row.cell(column).starts_with('-') || row.cell(column).contains(HEMISPHERES));
    let own: fn(&str) -> bool = match layout.columns[0] == column {
        true => |cell| ["E", "W"].contains(&cell),
        false => |cell| ["N", "S"].contains(&cell),
    };
    parts + usize::from(!is_signed && all(column + parts + 1, own))
}

/// Returns the coordinates in a column of WKT, and remarks on its polygons and its heights. Afterwards `rows` has a row for each site.
fn geometries(
    layout: &mut Layout,
    column: usize,
    rows: &mut Vec<&Row>,
    request: ReadRequest,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let heading = layout.heading(column);
    let srid = rows.first().and_then(|row| wkt::split(row.cell(column)).0);
    let kind = request.kind.or_else(|| crate::io::System::parse(srid?).kind());
    let mut found = SitePoints::new(kind == Some(Coordinates::LonLat));
    for (index, row) in rows.iter().enumerate() {
        let geometry = wkt::parse(row.cell(column), &heading);
        geometry
            .and_then(|geometry| found.add(index, Some(geometry)))
            .map_err(|cause| cause.at(row.line))?;
    }
    let (remark, warning) = found.remarks()?;
    layout.warnings.extend(warning);
    *rows = found.owners.iter().map(|&index| rows[index]).collect();
    let heights = rows.iter().any(|row| wkt::has_height(row.cell(column)));
    let remarks = heights.then(|| "heights are not used".to_owned()).into_iter().chain(remark);
    Ok((found.points.into_flattened(), remarks.collect()))
}

/// The column of names, and the names.
fn names(
    layout: &Layout,
    rows: &[&Row],
    request: ReadRequest,
) -> Result<Option<(usize, Vec<String>)>, Error> {
    let read =
        |&column: &usize| rows.iter().map(|row| row.cell(column).to_owned()).collect::<Vec<_>>();
    match request.options.names.as_deref() {
        Some("none") => return Ok(None),
        Some(wanted) => {
            return Ok(Some(layout.column(wanted).map(|column| (column, read(&column)))?));
        }
        None => {}
    }
    let rank = |column: usize| {
        let is_word =
            |row: &Row| !row.cell(column).is_empty() && !wkt::recognises(row.cell(column));
        let is_text = !layout.holds_numbers(column) && layout.sample().all(is_word);
        // Without a header, text before the coordinates is as good as a heading.
        let is_firm = layout.header.is_none() && layout.columns.iter().all(|&first| first > 0);
        let by_text = is_text.then_some(if is_firm { FIRM_NAMES - 1 } else { usize::MAX });
        Some((layout.given_heading(column).and_then(names::rank).or(by_text)?, column))
    };
    let ranked =
        (0..layout.width()).filter(|column| !layout.columns.contains(column)).filter_map(rank);
    Ok(names::choose(ranked.collect(), read, request.known_names()))
}

/// Each row's cells in the remaining columns that have a heading. A column is numeric if all its cells plainly are.
/// Where the coordinates have decimal commas, 1.200 in such a column is twelve hundred.
fn properties(layout: &Layout, rows: &[&Row], name_column: Option<usize>) -> Vec<Properties> {
    let mut taken = HashSet::new();
    let cells = |column: usize| rows.iter().map(move |row| row.cell(column));
    let has_decimal_commas = layout.columns.iter().flat_map(|&axis| cells(axis)).any(|cell| {
        cell.split_once(',').is_some_and(|(_, fraction)| fraction.len() != 3 && !cell.contains('.'))
            && number::is_number(cell)
    });
    let describe = |column: usize| {
        let heading = layout.given_heading(column)?;
        let key: Key = if taken.insert(heading) {
            heading.into()
        } else {
            format!("{heading} {}", column + 1).into()
        };
        let is_numeric = cells(column).all(|cell| cell.is_empty() || as_number(cell).is_some());
        let is_typed = || rows.iter().any(|row| row.typed.contains(&column));
        let is_grouped =
            has_decimal_commas && cells(column).all(number::fits_decimal_comma) && !is_typed();
        Some((column, key, is_numeric.then_some(is_grouped)))
    };
    let others = (0..layout.width())
        .filter(|&column| !layout.columns.contains(&column) && Some(column) != name_column);
    let columns: Vec<(usize, Key, Option<bool>)> = others.filter_map(describe).collect();
    let of_row = |row: &&Row| {
        let filled = columns.iter().filter(|(column, ..)| !row.cell(*column).is_empty());
        let entry = |(column, key, is_grouped): &(usize, Key, Option<bool>)| {
            let cell = row.cell(*column);
            let number = is_grouped.and_then(|is_grouped| match is_grouped {
                true => as_number(&cell.replace('.', "")),
                false => as_number(cell),
            });
            (key.clone(), number.unwrap_or_else(|| Value::from(cell)))
        };
        filled.map(entry).collect()
    };
    rows.iter().filter(|_| !columns.is_empty()).map(of_row).collect()
}

fn describe(table: &Table, layout: &Layout, names: Option<usize>, remarks: Vec<String>) -> String {
    let headings: Vec<String> =
        layout.columns.iter().map(|&column| layout.heading(column)).collect();
    let is_unused_height = |&column: &usize| {
        !layout.columns.contains(&column)
            && layout.given_heading(column).is_some_and(heading::is_elevation)
    };
    let parts = [
        Some(format!("coordinates from {}", headings.join(", "))),
        names.map(|column| format!("names from {}", layout.heading(column))),
        (0..layout.width())
            .find(is_unused_height)
            .map(|column| format!("{} is not used", layout.heading(column))),
    ];
    let sheet = table.sheet.as_ref().map_or(String::new(), |sheet| format!(" (sheet {sheet:?})"));
    parts.into_iter().flatten().chain(remarks).collect::<Vec<_>>().join("; ") + &sheet
}
