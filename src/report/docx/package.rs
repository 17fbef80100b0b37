//! The parts of a Word document, and the zip file that holds them.

use std::io::{Cursor, Write as _};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use super::body::{Body, FIRST_LIST};
use super::runs::{field, paragraph};
use crate::report::escape;
use crate::report::picture::ImageFormat;
use crate::{Error, Result};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const WORD_TYPE: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml";

/// A4, with margins of 2 cm.
const PAGE: &str = "<w:sectPr><w:footerReference w:type=\"default\" r:id=\"footer\"/>\
    <w:pgSz w:w=\"11906\" w:h=\"16838\"/><w:pgMar w:top=\"1134\" w:right=\"1134\" w:bottom=\"1134\" w:left=\"1134\" \
    w:header=\"567\" w:footer=\"567\" w:gutter=\"0\"/></w:sectPr>";

/// Without the compatibility mode, Word would open the file as one from 2007.
const SETTINGS: &str = "<w:footnotePr><w:footnote w:id=\"-1\"/><w:footnote w:id=\"0\"/></w:footnotePr><w:compat>\
    <w:compatSetting w:name=\"compatibilityMode\" w:uri=\"http://schemas.microsoft.com/office/word\" w:val=\"15\"/>\
    </w:compat>";

pub fn pack(title: &str, section: Option<&str>, body: &Body) -> Result<Vec<u8>> {
    let side_parts = [
        ("styles", element("styles", include_str!("styles.xml").replace('\r', ""))),
        ("numbering", element("numbering", numbering(section, &body.lists))),
        ("footnotes", element("footnotes", footnotes(&body.footnotes))),
        ("footer", element("ftr", paragraph("Footer", "", &field("PAGE", "1")))),
        ("settings", element("settings", SETTINGS.to_owned())),
    ];
    let names = side_parts.each_ref().map(|part| part.0);
    let media = (1..).zip(&body.media).map(|(number, raster)| {
        (format!("picture{number}"), format!("media/picture{number}.{}", raster.format.extension), &raster.bytes)
    });
    let pictures: String = media.clone().map(|(id, path, _)| office_link(&id, "image", &path)).collect();
    let links: String = names.iter().map(|name| office_link(name, name, &format!("{name}.xml"))).collect();
    let properties = link("core", "package/2006/relationships/metadata/core-properties", "docProps/core.xml");
    let main_parts = [
        ("[Content_Types].xml", content_types(&names)),
        ("_rels/.rels", relationships(&(office_link("document", "officeDocument", "word/document.xml") + &properties))),
        ("docProps/core.xml", core_properties(title)),
        ("word/document.xml", element("document", format!("<w:body>{}{PAGE}</w:body>", body.xml))),
        ("word/_rels/document.xml.rels", relationships(&(links + &pictures))),
        ("word/_rels/footnotes.xml.rels", relationships(&pictures)),
    ];
    let parts = main_parts.into_iter().map(|(path, xml)| (path.to_owned(), xml));
    let parts = parts.chain(side_parts.into_iter().map(|(name, xml)| (format!("word/{name}.xml"), xml)));
    let files = parts.map(|(path, xml)| (path, [DECLARATION, &xml].concat().into_bytes()));
    zipped(files.chain(media.map(|(_, path, bytes)| (format!("word/{path}"), bytes.clone()))))
        .map_err(|error| Error::setting("docx", format!("cannot write the Word document: {error}")))
}

/// With no clock, no name of a system and no compression, any of which could differ between machines.
fn zipped(files: impl Iterator<Item = (String, Vec<u8>)>) -> zip::result::ZipResult<Vec<u8>> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let options = options.last_modified_time(DateTime::default()).system(System::Dos);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        zip.start_file(path, options)?;
        zip.write_all(&bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn element(name: &str, content: String) -> String {
    format!(
        "<w:{name} xmlns:w=\"{SCHEMAS}/wordprocessingml/2006/main\" \
         xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\" \
         xmlns:wp=\"{SCHEMAS}/drawingml/2006/wordprocessingDrawing\" xmlns:a=\"{SCHEMAS}/drawingml/2006/main\" \
         xmlns:pic=\"{SCHEMAS}/drawingml/2006/picture\">{content}</w:{name}>"
    )
}

fn link(id: &str, kind: &str, target: &str) -> String {
    format!(r#"<Relationship Id="{id}" Type="{SCHEMAS}/{kind}" Target="{target}"/>"#)
}

fn office_link(id: &str, kind: &str, target: &str) -> String {
    link(id, &format!("officeDocument/2006/relationships/{kind}"), target)
}

fn relationships(links: &str) -> String {
    format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>"#)
}

fn content_types(side_parts: &[&str]) -> String {
    let package = "application/vnd.openxmlformats-package";
    let by_extension =
        |extension: &str, kind: &str| format!(r#"<Default Extension="{extension}" ContentType="{kind}"/>"#);
    let by_name = |path: &str, kind: &str| format!(r#"<Override PartName="/{path}.xml" ContentType="{kind}+xml"/>"#);
    let mut types = by_extension("rels", &format!("{package}.relationships+xml"));
    types += &by_extension("xml", "application/xml");
    types.extend(ImageFormat::RASTERS.map(|format| by_extension(format.extension, format.media_type)));
    types += &by_name("docProps/core", &format!("{package}.core-properties"));
    types += &by_name("word/document", &format!("{WORD_TYPE}.document.main"));
    types.extend(side_parts.iter().map(|name| by_name(&format!("word/{name}"), &format!("{WORD_TYPE}.{name}"))));
    format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">{types}</Types>"#)
}

fn core_properties(title: &str) -> String {
    format!(
        "<cp:coreProperties xmlns:cp=\"{SCHEMAS}/package/2006/metadata/core-properties\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\"><dc:title>{}</dc:title></cp:coreProperties>",
        escape::xml(title)
    )
}

/// The headings' numbers, to which their styles refer, and then each list's.
fn numbering(section: Option<&str>, lists: &[(usize, Option<u64>)]) -> String {
    let heading = |depth: usize, counts: &str| {
        let style = format!(r#"<w:pStyle w:val="Heading{}"/>"#, depth + 1);
        let (format, gap, text) = match section {
            Some(section) => ("decimal", "space", format!("{}.{counts}", escape::xml(&section.replace('%', "")))),
            None => ("none", "nothing", String::new()),
        };
        format!(
            "<w:lvl w:ilvl=\"{depth}\"><w:start w:val=\"1\"/><w:numFmt w:val=\"{format}\"/>{style}\
             <w:suff w:val=\"{gap}\"/><w:lvlText w:val=\"{text}\"/></w:lvl>"
        )
    };
    let list = |&(depth, first): &(usize, Option<u64>)| {
        let (format, text) =
            if first.is_some() { ("decimal", format!("%{}.", depth + 1)) } else { ("bullet", "•".into()) };
        format!(
            "<w:lvl w:ilvl=\"{depth}\"><w:start w:val=\"{}\"/><w:numFmt w:val=\"{format}\"/>\
             <w:lvlText w:val=\"{text}\"/><w:pPr><w:ind w:left=\"{}\" w:hanging=\"340\"/></w:pPr></w:lvl>",
            first.unwrap_or(1),
            480 + 340 * depth
        )
    };
    let all =
        (FIRST_LIST - 1..).zip([heading(0, "%1") + &heading(1, "%1.%2")].into_iter().chain(lists.iter().map(list)));
    let (mut definitions, mut uses) = (String::new(), String::new());
    for (id, levels) in all {
        definitions += &format!(
            r#"<w:abstractNum w:abstractNumId="{id}"><w:multiLevelType w:val="multilevel"/>{levels}</w:abstractNum>"#
        );
        uses += &format!(r#"<w:num w:numId="{id}"><w:abstractNumId w:val="{id}"/></w:num>"#);
    }
    definitions + &uses
}

fn footnotes(notes: &[String]) -> String {
    let rule = |(id, kind)| {
        format!(r#"<w:footnote w:type="{kind}" w:id="{id}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>"#)
    };
    let number = "</w:pPr><w:r><w:rPr><w:rStyle w:val=\"FootnoteReference\"/></w:rPr><w:footnoteRef/></w:r>\
        <w:r><w:t xml:space=\"preserve\"> </w:t></w:r>";
    let note = |(id, paragraphs): (usize, &String)| {
        let paragraphs = if paragraphs.is_empty() { "<w:p/>" } else { paragraphs };
        format!(r#"<w:footnote w:id="{id}">{}</w:footnote>"#, paragraphs.replacen("</w:pPr>", number, 1))
    };
    [(-1, "separator"), (0, "continuationSeparator")].map(rule).into_iter().chain((1..).zip(notes).map(note)).collect()
}
