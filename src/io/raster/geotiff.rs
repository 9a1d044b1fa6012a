//! GeoTIFF, with the additions that GDAL has made usual: its mark for no data, masks, sparse blocks, scales and units.

use std::ops::Range;
use std::path::Path;

use geotiff_core::{CrsInfo, GeoKeyDirectory, GeoTransform};
use tiff_reader::{Ifd, OpenOptions, TiffFile};

use super::{Format, Header, MOST_CELLS, Window, geokeys};
use crate::io::{Cause, Error, text};
use crate::network::geometry::{Matrix, Vec2};

const SUBFILE_TYPE: u16 = 254;
const PIXEL_SCALE: u16 = 33550;
const TIEPOINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GEO_KEYS: [u16; 3] = [34735, 34736, 34737];
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;
/// The subfile type of a mask at full size.
const MASK: u64 = 4;
/// The compressions that are known and not read.
const REFUSED: [(u16, &str); 7] = [
    (6, "JPEG"),
    (7, "JPEG"),
    (34712, "JPEG 2000"),
    (34925, "LZMA"),
    (50001, "WebP"),
    (50002, "JPEG XL"),
    (52546, "JPEG XL"),
];

pub(super) struct GeoTiff {
    file: TiffFile,
    header: Header,
    blocks: Blocks,
    /// The number of the image that says which cells have data, if there is one.
    mask: Option<usize>,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

/// The strips or the tiles of an image.
struct Blocks {
    size: [usize; 2],
    across: usize,
    /// How many bands are unpacked together.
    bands: u64,
    /// Whether each was left out of a sparse file.
    is_missing: Vec<bool>,
}

pub(super) fn recognises(start: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|mark| start.starts_with(*mark))
}

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("GeoTIFF", problem)
}

fn numbers(image: &Ifd, tag: u16) -> Vec<f64> {
    image.tag(tag).and_then(|it| it.value.as_f64_vec()).unwrap_or_default()
}

fn words(image: &Ifd, tag: u16) -> &str {
    image.tag(tag).and_then(|it| it.value.as_str()).unwrap_or_default()
}

impl GeoTiff {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let options = OpenOptions {
            block_cache_bytes: 0,
            decode_output_bytes: 8 * MOST_CELLS as usize,
            ..Default::default()
        };
        let file = TiffFile::open_with_options(path, options).map_err(broken)?;
        let image = file.ifd(0).map_err(broken)?;
        if let Some((_, name)) = REFUSED.iter().find(|it| it.0 == image.compression()) {
            let way = "run gdal_translate -co COMPRESS=DEFLATE FILE raster.tif";
            return Err(Cause::Unsupported(format!(
                "a GeoTIFF that is compressed with {name}; {way}"
            ))
            .into());
        }
        let directory = image.tag(GEO_KEYS[0]).and_then(|it| it.value.as_u16_slice());
        let parse = |directory| {
            GeoKeyDirectory::parse(
                directory,
                &numbers(image, GEO_KEYS[1]),
                words(image, GEO_KEYS[2]),
            )
        };
        let keys = directory
            .map(|it| parse(it).ok_or_else(|| broken("its GeoKeys are damaged")))
            .transpose()?;
        let (keys, metadata) = (keys.unwrap_or_default(), words(image, GDAL_METADATA));
        let GeoTransform { origin_x, pixel_width, skew_x, origin_y, skew_y, pixel_height } =
            transform(image, &keys, path)?;
        let bands = image.samples_per_pixel();
        let mut warnings = Vec::from_iter(
            (bands > 1).then(|| format!("it has {bands} bands, and the first was read")),
        );
        let unit = item(metadata, "unittype").filter(|it| !it.is_empty());
        let height_unit =
            unit.and_then(geokeys::unit_named).or_else(|| geokeys::height_unit(&keys));
        warnings.extend(
            unit.filter(|_| height_unit.is_none())
                .map(|it| format!("its unit {it:.40?} is no known length")),
        );
        let header = Header {
            size: [image.width() as usize, image.height() as usize],
            corner: Vec2::new(origin_x, origin_y),
            steps: Matrix::<2>::new(pixel_width, skew_x, skew_y, pixel_height),
            system: geokeys::system(&keys),
            height_unit,
            warnings,
        };
        let number = |role: &str| {
            item(metadata, role).and_then(|it| it.parse().ok()).filter(|it: &f64| it.is_finite())
        };
        let is_mask =
            |it: &Ifd| it.tag(SUBFILE_TYPE).and_then(|it| it.value.as_u64()) == Some(MASK);
        Ok(Self {
            header: header.completed(path)?,
            blocks: Blocks::of(image, file.source().len())?,
            mask: file.ifds().iter().position(is_mask),
            no_data: words(image, GDAL_NO_DATA)
                .trim_matches(|it: char| it == '\0' || it == ' ')
                .parse()
                .ok(),
            scale: number("scale").unwrap_or(1.0),
            offset: number("offset").unwrap_or(0.0),
            file,
        })
    }

    /// The first band of an image as it is stored, and whether that is in single precision.
    fn samples(&self, image: usize, [columns, rows]: &Window) -> Result<(Vec<f64>, bool), Cause> {
        fn decode<const N: usize>(bytes: &[u8], number: impl Fn([u8; N]) -> f64) -> Vec<f64> {
            bytes.as_chunks().0.iter().map(|&it| number(it)).collect()
        }
        let layout = self.file.ifd(image).and_then(Ifd::raster_layout).map_err(broken)?;
        let bytes = self.file.read_band_window_bytes(
            image,
            0,
            rows.start,
            columns.start,
            rows.len(),
            columns.len(),
        );
        let (bytes, kind) =
            (&bytes.map_err(broken)?, (layout.sample_format, layout.bytes_per_sample));
        let samples = match kind {
            (1, 1) => decode(bytes, |it| u8::from_ne_bytes(it).into()),
            (1, 2) => decode(bytes, |it| u16::from_ne_bytes(it).into()),
            (1, 4) => decode(bytes, |it| u32::from_ne_bytes(it).into()),
            (1, 8) => decode(bytes, |it| u64::from_ne_bytes(it) as f64),
            (2, 1) => decode(bytes, |it| i8::from_ne_bytes(it).into()),
            (2, 2) => decode(bytes, |it| i16::from_ne_bytes(it).into()),
            (2, 4) => decode(bytes, |it| i32::from_ne_bytes(it).into()),
            (2, 8) => decode(bytes, |it| i64::from_ne_bytes(it) as f64),
            (3, 4) => decode(bytes, |it| f32::from_ne_bytes(it).into()),
            (3, 8) => decode(bytes, f64::from_ne_bytes),
            _ => {
                return Err(Cause::Unsupported(
                    "cells of this type; run gdal_translate -ot Float32 FILE raster.tif".to_owned(),
                ));
            }
        };
        let is_whole = samples.len() == rows.len() * columns.len();
        is_whole
            .then_some((samples, kind == (3, 4)))
            .ok_or_else(|| broken("some of its cells are missing"))
    }
}

impl Format for GeoTiff {
    fn header(&self) -> &Header {
        &self.header
    }

    fn unpacked(&self, window: &Window) -> u64 {
        let Blocks { size, bands, .. } = self.blocks;
        let side = |axis: usize| (self.blocks.span(window, axis).len() * size[axis]) as u64;
        side(0).saturating_mul(side(1)).saturating_mul(bands)
    }

    fn cells(&self, window: &Window) -> Result<Vec<f64>, Error> {
        let (mut cells, is_single) = self.samples(0, window)?;
        let no_data = self.no_data.map(|it| if is_single { f64::from(it as f32) } else { it });
        let mask = self.mask.map(|image| self.samples(image, window)).transpose()?;
        let (Blocks { size, across, is_missing, .. }, [columns, rows]) = (&self.blocks, window);
        let places = rows.clone().flat_map(|row| columns.clone().map(move |column| [column, row]));
        let is_sparse = is_missing.contains(&true) && no_data.is_some();
        for (index, (cell, [column, row])) in cells.iter_mut().zip(places).enumerate() {
            let is_gap = Some(*cell) == no_data
                || mask.as_ref().is_some_and(|(mask, _)| mask[index] == 0.0)
                || (is_sparse && is_missing[row / size[1] * across + column / size[0]]);
            *cell = if is_gap { f64::NAN } else { *cell * self.scale + self.offset };
        }
        Ok(cells)
    }
}

impl Blocks {
    /// Refuses a file that ends before its last block, even if no window needs that.
    fn of(image: &Ifd, file_length: u64) -> Result<Self, Cause> {
        let whole = [image.width(), image.height()];
        let (size, starts, lengths) = match image.tile_width().zip(image.tile_height()) {
            Some(size) => (size.into(), image.tile_offsets(), image.tile_byte_counts()),
            None => (
                [whole[0], image.rows_per_strip().min(whole[1])],
                image.strip_offsets(),
                image.strip_byte_counts(),
            ),
        };
        let (starts, lengths) = (starts.unwrap_or_default(), lengths.unwrap_or_default());
        let [across, down] = [0, 1].map(|axis| whole[axis].div_ceil(size[axis].max(1)) as usize);
        if size.contains(&0) || starts.len().min(lengths.len()) < across * down {
            return Err(broken("it does not list all of its blocks"));
        }
        let blocks = starts.iter().zip(&lengths);
        if blocks.clone().any(|(start, &length)| start.saturating_add(length) > file_length) {
            return Err(broken("it is cut short"));
        }
        Ok(Self {
            size: size.map(|it| it as usize),
            across,
            bands: if image.planar_configuration() == 1 {
                image.samples_per_pixel().into()
            } else {
                1
            },
            is_missing: blocks.map(|(&start, &length)| start == 0 || length == 0).collect(),
        })
    }

    /// The blocks that a window meets, along one axis.
    fn span(&self, window: &Window, axis: usize) -> Range<usize> {
        window[axis].start / self.size[axis]..window[axis].end.div_ceil(self.size[axis])
    }
}

/// Where the cells lie, by the file's own tags or else by a world file beside it.
fn transform(image: &Ifd, keys: &GeoKeyDirectory, path: &Path) -> Result<GeoTransform, Error> {
    let kind = CrsInfo::from_geokeys(keys).raster_type_enum();
    if let Some((tiepoint, scale)) =
        numbers(image, TIEPOINTS).first_chunk().zip(numbers(image, PIXEL_SCALE).first_chunk())
    {
        return Ok(GeoTransform::from_tiepoint_and_scale_with_raster_type(tiepoint, scale, kind));
    }
    if let Some(matrix) = numbers(image, TRANSFORMATION).first_chunk() {
        return Ok(GeoTransform::from_transformation_matrix_with_raster_type(matrix, kind));
    }
    let world =
        String::from_utf8_lossy(&text::beside(path, "tfw")?.unwrap_or_default()).into_owned();
    let world: Option<Vec<f64>> = world.split_whitespace().map(|word| word.parse().ok()).collect();
    let Some(&[pixel_width, skew_y, skew_x, pixel_height, x, y]) = world.as_deref() else {
        return Err(broken("it does not say where its cells lie")
            .with_remedy("give it a world file (.tfw), or run gdalwarp"));
    };
    // A world file gives the centre of the first cell.
    let (origin_x, origin_y) =
        (x - (pixel_width + skew_x) / 2.0, y - (skew_y + pixel_height) / 2.0);
    Ok(GeoTransform { origin_x, pixel_width, skew_x, origin_y, skew_y, pixel_height })
}

/// What GDAL's metadata says of the first band, under this role.
fn item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let mut items = metadata.split("<Item").filter_map(|item| item.split_once('>'));
    let is_wanted = |attributes: &str| {
        attributes.contains(&format!("role=\"{role}\"")) && attributes.contains("sample=\"0\"")
    };
    items.find(|it| is_wanted(it.0))?.1.split('<').next().map(str::trim)
}
