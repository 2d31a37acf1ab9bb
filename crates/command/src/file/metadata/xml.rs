//! XML as slices of its text, so that what is kept of a document is kept as it was written.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use quick_xml::Reader;
use quick_xml::escape::{partial_escape, unescape};
use quick_xml::events::Event;

/// Bounds the memory for a document; real ones have a few dozen.
const MAX_CHILDREN: usize = 100_000;

pub(super) struct Element<'a> {
    name: String,
    pub(super) start_tag: &'a str,
    content: &'a str,
    pub(super) end_tag: &'a str,
    pub(super) whole: &'a str,
}

/// The elements at the top of `text`; `None` if it is not well-formed.
pub(super) fn elements(text: &str) -> Option<Vec<Element<'_>>> {
    let mut reader = Reader::from_str(text);
    // Recorders write "Q&A" as it is typed.
    reader.config_mut().allow_dangling_amp = true;
    let mut elements = Vec::new();
    while elements.len() < MAX_CHILDREN {
        let start = reader.buffer_position() as usize;
        let (tag, content) = match reader.read_event().ok()? {
            Event::Start(tag) => {
                let content = reader.read_to_end(tag.name()).ok()?;
                (tag, content)
            }
            Event::Empty(tag) => (tag, reader.buffer_position()..reader.buffer_position()),
            Event::Eof => return Some(elements),
            _ => continue,
        };
        let [open, close, end] =
            [content.start, content.end, reader.buffer_position()].map(|offset| offset as usize);
        elements.push(Element {
            name: tag.name().0.to_ascii_uppercase(),
            start_tag: text.get(start..open)?,
            content: text.get(open..close)?,
            end_tag: text.get(close..end)?,
            whole: text.get(start..end)?,
        });
    }
    None
}

impl<'a> Element<'a> {
    /// In capitals.
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn children(&self) -> Vec<Element<'a>> {
        elements(self.content).unwrap_or_default()
    }

    pub(super) fn child(&self, name: &str) -> Option<Element<'a>> {
        self.children().into_iter().find(|child| child.name == name)
    }

    pub(super) fn text(&self) -> String {
        match self.content.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
            Some(literal) => literal.into(),
            None => unescape(self.content).unwrap_or(self.content.into()).into(),
        }
    }

    /// The text of a child, without space around it.
    pub(super) fn value(&self, name: &str) -> Option<String> {
        self.child(name).map(|child| child.text().trim().into())
    }
}

/// An element that holds `text`, on a line of its own.
pub(super) fn leaf(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>\n", partial_escape(text).replace('\r', "&#13;"))
}

/// An element around others.
pub(super) fn branch(name: &str, children: &str) -> String {
    format!("<{name}>\n{children}</{name}>\n")
}

/// The text of a chunk, which is often padded with zeros, in the encoding that its byte order mark
/// or its declaration gives. Recorders that declare none, or the wrong one, write Latin-1.
pub(super) fn decode(bytes: &[u8]) -> String {
    let declared = match Reader::from_reader(bytes).read_event() {
        Ok(Event::Decl(declaration)) => declaration
            .encoding()
            .and_then(Result::ok)
            .and_then(|label| Encoding::for_label(label.as_bytes())),
        _ => None,
    };
    let unpadded = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let encoding = match declared.map(Encoding::output_encoding) {
        _ if str::from_utf8(unpadded).is_ok() => UTF_8,
        Some(declared) if declared != UTF_8 => declared,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0.split('\0').next().unwrap_or_default().into()
}
