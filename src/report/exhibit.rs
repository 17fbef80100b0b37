//! A numbered table or figure, as each format shows it.

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::plot::{Figure, to_png};
use super::shown_table::ShownTable;
use super::{Table, escape};
use crate::Result;

pub enum Content {
    Table(Table),
    Figure(Figure),
    /// One of the user's own images.
    Picture {
        caption: String,
        format: ImageFormat,
        bytes: Vec<u8>,
    },
}

#[derive(Clone, Copy)]
pub struct ImageFormat {
    extension: &'static str,
    media_type: &'static str,
}

impl ImageFormat {
    /// By the file's first bytes, since its name may mislead.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let (extension, media_type) = match bytes {
            [0x89, b'P', b'N', b'G', ..] => ("png", "image/png"),
            [0xff, 0xd8, 0xff, ..] => ("jpg", "image/jpeg"),
            [b'G', b'I', b'F', b'8', ..] => ("gif", "image/gif"),
            _ if bytes.windows(4).take(4096).any(|word| word == b"<svg") => ("svg", "image/svg+xml"),
            _ => return None,
        };
        Some(Self { extension, media_type })
    }
}

pub struct Exhibit {
    /// Its file's name without the extension, as in `xsa.residuals`.
    pub stem: String,
    pub content: Content,
}

pub struct Rendered {
    pub markdown: String,
    pub html: String,
    /// By path in the report's folder.
    pub files: Vec<(String, Vec<u8>)>,
}

/// The HTML id of the exhibit with this label.
pub fn anchor(label: &str) -> String {
    label.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "-")
}

fn data_url(media_type: &str, bytes: &[u8]) -> String {
    format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(bytes))
}

impl Exhibit {
    pub fn sort(&self) -> &'static str {
        if let Content::Table(_) = self.content { "Table" } else { "Figure" }
    }

    /// `label` is as in "Table 4.2". With `png`, the Markdown shows figures as PNG.
    pub fn render(&self, label: &str, png: bool) -> Result<Rendered> {
        Ok(match &self.content {
            Content::Table(table) => self.table(label, table),
            Content::Figure(figure) => self.figure(label, figure, png)?,
            Content::Picture { caption, format, bytes } => {
                let path = format!("figures/{}.{}", self.stem, format.extension);
                let image =
                    format!("<img src=\"{}\" alt=\"{}\">", data_url(format.media_type, bytes), escape::xml(caption));
                Rendered {
                    markdown: markdown_image(label, caption, &path),
                    html: html_figure(label, caption, &image),
                    files: vec![(path, bytes.clone())],
                }
            }
        })
    }

    fn table(&self, label: &str, table: &Table) -> Rendered {
        let (grid, id) = (ShownTable::of(table), anchor(label));
        let markdown =
            format!("**{}.** {}\n\n{}", escape::markdown(label), escape::markdown(&table.caption), grid.to_markdown());
        let (name, url) = (escape::xml(&self.stem), data_url("text/csv;charset=utf-8", &table.to_csv()));
        let (label, caption) = (escape::xml(label), escape::xml(&table.caption));
        let length = if table.row_count() > 20 { " long" } else { "" };
        let html = format!(
            "<figure class=\"table{length}\" id=\"{id}\"><figcaption><b>{label}.</b> {caption} \
             <a class=\"csv\" download=\"{name}.csv\" aria-label=\"Download {label} as CSV\" href=\"{url}\">CSV</a>\
             </figcaption>\n<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{label}\">{}</div></figure>",
            grid.to_html()
        );
        Rendered { markdown, html, files: Vec::new() }
    }

    fn figure(&self, label: &str, figure: &Figure, png: bool) -> Result<Rendered> {
        let drawing = figure.draw();
        let (mut markdown, mut files) = (String::new(), Vec::new());
        for (page, svg) in (1..).zip(drawing.to_svg_pages()) {
            let (stem, label) = match page {
                1 => (format!("figures/{}", self.stem), label.to_owned()),
                _ => (format!("figures/{}.{page}", self.stem), format!("{label}, continued")),
            };
            markdown +=
                &markdown_image(&label, &figure.caption, &format!("{stem}.{}", if png { "png" } else { "svg" }));
            if png {
                files.push((format!("{stem}.png"), to_png(&svg)?));
            }
            files.push((format!("{stem}.svg"), svg.into_bytes()));
        }
        Ok(Rendered { markdown, html: html_figure(label, &figure.caption, &drawing.to_html()), files })
    }
}

/// The caption shares the image's paragraph, so that pandoc adds no second one and Word keeps the two together.
fn markdown_image(label: &str, caption: &str, path: &str) -> String {
    let (label, caption) = (escape::markdown(label), escape::markdown(caption));
    format!("![{caption}]({path})\\\n**{label}.** {caption}\n\n")
}

fn html_figure(label: &str, caption: &str, body: &str) -> String {
    let (id, label, caption) = (anchor(label), escape::xml(label), escape::xml(caption));
    let length = if body.matches("<div class=\"panels\">").count() > 3 { " long" } else { "" };
    format!(
        "<figure class=\"plot{length}\" id=\"{id}\">{body}<figcaption><b>{label}.</b> {caption}</figcaption></figure>"
    )
}
