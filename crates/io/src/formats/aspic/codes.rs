//! ASPIC's words for the choices of a production model.

use crate::models::production::{Conditioning, Objective, Production, Shape};

pub const SHAPES: [(&str, Shape); 4] =
    [("LOGISTIC", Shape::Logistic), ("FOX", Shape::Fox), ("GENFIT", Shape::Generalised), ("GENGRID", Shape::Grid)];
pub const CONDITIONINGS: [(&str, Conditioning); 2] = [("YLD", Conditioning::Yield), ("EFT", Conditioning::Effort)];
pub const OBJECTIVES: [(&str, Objective); 4] =
    [("SSE", Objective::Sse), ("LAV", Objective::Lav), ("MLE", Objective::Mle), ("MAP", Objective::Map)];

/// ASPIC's word for `value`.
pub fn code<T: PartialEq>(codes: &[(&'static str, T)], value: T) -> &'static str {
    codes.iter().find(|(_, known)| *known == value).map_or("", |(word, _)| word)
}

/// ASPIC's words for the shape, the conditioning and the objective.
pub fn codes(model: &Production) -> [&'static str; 3] {
    [code(&SHAPES, model.shape), code(&CONDITIONINGS, model.conditioning), code(&OBJECTIVES, model.objective)]
}
