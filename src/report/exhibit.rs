//! A numbered table or figure, as each format shows it.

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::picture::{ImageFormat, Raster};
use super::plot::Figure;
use super::shown_table::ShownTable;
use super::{Table, escape};
use crate::{Error, Result};

pub enum Content {
    Table(Table),
    /// The caption of a table that follows it in the text.
    OwnTable {
        caption: String,
    },
    Figure(Figure),
    /// One of the user's own images.
    Picture {
        caption: String,
        format: ImageFormat,
        bytes: Vec<u8>,
    },
}

pub struct Exhibit {
    /// Its file's name without the extension, as in `xsa.residuals`.
    pub stem: String,
    pub content: Content,
}

/// What the formats need of the exhibits.
#[derive(Clone, Copy)]
pub struct Wants {
    /// Whether the Markdown shows figures as PNG.
    pub png: bool,
    pub rasters: bool,
    /// Whether a table that is too wide for a phone is stacked there, and does not scroll.
    pub stacks: bool,
}

/// An exhibit that the text places.
pub struct Placement<'a> {
    /// As in "Table 4.2".
    pub label: String,
    pub exhibit: &'a Exhibit,
    pub rendered: Rendered,
}

#[derive(Default)]
pub struct Rendered {
    pub markdown: String,
    pub html: String,
    /// By path in the report's folder.
    pub files: Vec<(String, Vec<u8>)>,
    /// One for each page of a figure, if they are wanted.
    pub rasters: Vec<Raster>,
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
        if let Content::Table(_) | Content::OwnTable { .. } = self.content { "Table" } else { "Figure" }
    }

    pub fn caption(&self) -> &str {
        match &self.content {
            Content::Table(Table { caption, .. })
            | Content::Figure(Figure { caption, .. })
            | Content::OwnTable { caption }
            | Content::Picture { caption, .. } => caption,
        }
    }

    /// `label` is as in "Table 4.2".
    pub fn render(&self, label: &str, wants: Wants) -> Result<Rendered> {
        Ok(match &self.content {
            Content::Table(table) => self.table(label, table, wants.stacks),
            Content::OwnTable { caption } => own_table(label, caption),
            Content::Figure(figure) => self.figure(label, figure, wants)?,
            Content::Picture { caption, format, bytes } => {
                let path = format!("figures/{}.{}", self.stem, format.extension);
                let image =
                    format!("<img src=\"{}\" alt=\"{}\">", data_url(format.media_type, bytes), escape::xml(caption));
                let raster = wants.rasters.then(|| Raster::new(*format, bytes)).transpose();
                let raster = raster
                    .map_err(|error| Error::new(format!("cannot use the picture of {label}: {}", error.brief())))?;
                Rendered {
                    rasters: Vec::from_iter(raster),
                    markdown: markdown_image(label, caption, &path),
                    html: html_figure(label, caption, &image),
                    files: vec![(path, bytes.clone())],
                }
            }
        })
    }

    fn table(&self, label: &str, table: &Table, stacks: bool) -> Rendered {
        let (grid, id) = (ShownTable::of(table), anchor(label));
        let markdown =
            format!("**{}.** {}\n\n{}", escape::markdown(label), escape::markdown(&table.caption), grid.to_markdown());
        let (name, url) = (escape::xml(&self.stem), data_url("text/csv;charset=utf-8", &table.to_download()));
        let (label, caption) = (escape::xml(label), escape::xml(&table.caption));
        let length = if table.row_count() > 20 { " long" } else { "" };
        let html = format!(
            "<figure class=\"table{length}\" id=\"{id}\"><figcaption><b>{label}.</b> {caption} \
             <a class=\"csv\" download=\"{name}.csv\" aria-label=\"Download {label} as CSV\" href=\"{url}\">CSV</a>\
             </figcaption>\n<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{label}\">{}</div></figure>",
            grid.to_html(stacks)
        );
        Rendered { markdown, html, ..Rendered::default() }
    }

    fn figure(&self, label: &str, figure: &Figure, wants: Wants) -> Result<Rendered> {
        let drawing = figure.draw();
        let (mut markdown, mut files, mut rasters, png) = (String::new(), Vec::new(), Vec::new(), wants.png);
        for (page, svg) in (1..).zip(drawing.to_svg_pages()) {
            let (stem, label) = match page {
                1 => (format!("figures/{}", self.stem), label.to_owned()),
                _ => (format!("figures/{}.{page}", self.stem), format!("{label}, continued")),
            };
            markdown +=
                &markdown_image(&label, &figure.caption, &format!("{stem}.{}", if png { "png" } else { "svg" }));
            if png || wants.rasters {
                let raster = Raster::drawn(&svg)?;
                files.extend(png.then(|| (format!("{stem}.png"), raster.bytes.clone())));
                rasters.push(raster);
            }
            files.push((format!("{stem}.svg"), svg.into_bytes()));
        }
        Ok(Rendered { markdown, html: html_figure(label, &figure.caption, &drawing.to_html()), files, rasters })
    }
}

fn own_table(label: &str, caption: &str) -> Rendered {
    let markdown = format!("**{}.** {}", escape::markdown(label), escape::markdown(caption));
    let (id, label, caption) = (anchor(label), escape::xml(label), escape::xml(caption));
    let html = format!("<p class=\"caption\" id=\"{id}\"><b>{label}.</b> {caption}</p>");
    Rendered { markdown, html, ..Rendered::default() }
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
