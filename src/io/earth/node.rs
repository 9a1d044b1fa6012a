//! A system's definition as a tree of keywords, from any dialect of well-known text (WKT) or from PROJJSON.

use serde_json::Value;

/// It was set by judgement, to be more than a real system has and too few to overflow the stack.
const MOST_NESTING: usize = 32;

/// `KEYWORD["text", 1.5, CHILD[…]]`, with the texts, the numbers and the children each in their order.
#[derive(Debug, Default)]
pub(super) struct Node {
    /// It is in capitals.
    pub keyword: String,
    /// Quoted texts, and bare words such as `east`.
    pub texts: Vec<String>,
    pub numbers: Vec<f64>,
    pub children: Vec<Node>,
}

impl Node {
    /// Esri writes a compound system as its two parts, one after the other, so what follows the first is passed over.
    pub fn parse(mut text: &str) -> Option<Self> {
        if text.starts_with('{') {
            return Some(from_json("", &serde_json::from_str(text).ok()?));
        }
        let keyword = word(&mut text);
        bracketed(keyword, &mut text, MOST_NESTING)
    }

    /// `keywords` are parted by blanks.
    pub fn is(&self, keywords: &str) -> bool {
        keywords.split(' ').any(|keyword| keyword == self.keyword)
    }

    pub fn all<'a>(&'a self, keywords: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.is(keywords))
    }

    pub fn child(&self, keywords: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    pub fn name(&self) -> &str {
        self.texts.first().map_or("", String::as_str)
    }

    pub fn number(&self) -> Option<f64> {
        self.numbers.first().copied()
    }

    /// The code that EPSG or Esri gives it.
    pub fn code(&self) -> Option<u32> {
        let is_known = |id: &&Self| ["epsg", "esri"].contains(&&*letters(id.name()));
        let id = self.all("AUTHORITY ID").find(is_known)?;
        id.number().map(|code| code as u32).or_else(|| id.texts.get(1)?.trim().parse().ok())
    }

    /// The size of its own unit, in metres, radians or ones.
    pub fn unit(&self) -> Option<f64> {
        self.child("UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT")?.number()
    }
}

/// The form in which names are compared, since every dialect spaces and capitalises them in its own way.
pub(super) fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn word<'a>(text: &mut &'a str) -> &'a str {
    let (word, rest) = text.split_at(text.find(['[', '(', ',', ']', ')']).unwrap_or(text.len()));
    *text = rest;
    word.trim()
}

fn bracketed(keyword: &str, text: &mut &str, depth: usize) -> Option<Node> {
    let mut node = Node { keyword: keyword.to_ascii_uppercase(), ..Node::default() };
    *text = text.strip_prefix(['[', '('])?;
    loop {
        *text = text.trim_start();
        if text.starts_with('"') {
            node.texts.push(quoted(text)?);
        } else {
            let word = word(text);
            match word.parse::<f64>() {
                _ if text.starts_with(['[', '(']) => {
                    node.children.push(bracketed(word, text, depth.checked_sub(1)?)?);
                }
                Ok(number) => node.numbers.push(number.is_finite().then_some(number)?),
                Err(_) => node.texts.push(word.to_owned()),
            }
        }
        let (mark, rest) = text.trim_start().split_at_checked(1)?;
        *text = rest;
        if mark != "," {
            return ["]", ")"].contains(&mark).then_some(node);
        }
    }
}

/// Two quotes in a row stand for one.
fn quoted(text: &mut &str) -> Option<String> {
    let mut parts = Vec::new();
    while let Some(rest) = text.strip_prefix('"') {
        let (part, rest) = rest.split_once('"')?;
        parts.push(part);
        *text = rest;
    }
    Some(parts.join("\""))
}

/// The node that WKT 2 has for the member `key` of PROJJSON.
fn from_json(key: &str, value: &Value) -> Node {
    let keyword = match (key, value["type"].as_str()) {
        ("" | "source_crs" | "components", Some(kind)) => match kind {
            "ProjectedCRS" => "PROJCRS",
            "GeographicCRS" => "GEOGCRS",
            other => other,
        },
        ("base_crs", _) => "BASEGEOGCRS",
        ("datum_ensemble", _) => "ENSEMBLE",
        ("prime_meridian", _) => "PRIMEM",
        ("parameters", _) => "PARAMETER",
        ("transformation", _) => "TRANSFORMATION",
        _ => key,
    };
    let texts = ["name", "authority", "direction"].iter().filter_map(|key| value[key].as_str());
    let number = |key: &&str| value[key].as_f64().or(value[key]["value"].as_f64());
    let keys = ["value", "code", "longitude", "conversion_factor", "semi_major_axis", "radius"];
    let mut node = Node {
        keyword: keyword.to_ascii_uppercase(),
        texts: texts.map(str::to_owned).collect(),
        numbers: keys.iter().chain(&["inverse_flattening"]).filter_map(number).collect(),
        children: Vec::new(),
    };
    if let (Some(major), Some(minor)) = (node.number(), number(&"semi_minor_axis")) {
        node.numbers.push(major / (major - minor));
    }
    let has_unit = [value, &value["longitude"], &value["semi_major_axis"]];
    node.children.extend(has_unit.iter().find_map(|it| it.get("unit")).map(|unit| {
        let named = if unit == "degree" { 1_f64.to_radians() } else { 1.0 };
        let size = unit["conversion_factor"].as_f64().unwrap_or(named);
        Node { keyword: "UNIT".to_owned(), numbers: vec![size], ..Node::default() }
    }));
    let members = "source_crs components transformation base_crs datum datum_ensemble ellipsoid \
        prime_meridian conversion method parameters id";
    let axes = ("axis", &value["coordinate_system"]["axis"]);
    for (key, member) in members.split(' ').map(|key| (key, &value[key])).chain([axes]) {
        let items = member.as_array().map_or(std::slice::from_ref(member), Vec::as_slice);
        node.children.extend(items.iter().filter(|it| it.is_object()).map(|it| from_json(key, it)));
    }
    node
}
