//! Popular domains that threat reports mention in passing. As IOCs, they would flood a search of a
//! proxy log with false positives.

use super::extract;
use crate::list::table::rows;
use bstr::ByteSlice;

/// The manual lists these too.
const POPULAR_HOSTS: [&str; 48] = [
    "adobe.com",
    "akamai.com",
    "amazon.com",
    "amazonaws.com",
    "apache.org",
    "apple.com",
    "azure.com",
    "baidu.com",
    "bing.com",
    "bit.ly",
    "cloudflare.com",
    "cloudfront.net",
    "discord.com",
    "dropbox.com",
    "facebook.com",
    "github.com",
    "githubusercontent.com",
    "gitlab.com",
    "gmail.com",
    "google.com",
    "googleapis.com",
    "hotmail.com",
    "icloud.com",
    "instagram.com",
    "linkedin.com",
    "live.com",
    "microsoft.com",
    "mozilla.org",
    "msn.com",
    "office.com",
    "outlook.com",
    "pastebin.com",
    "paypal.com",
    "qq.com",
    "reddit.com",
    "sharepoint.com",
    "t.me",
    "telegram.org",
    "twitter.com",
    "virustotal.com",
    "w3.org",
    "whatsapp.com",
    "wikipedia.org",
    "windows.net",
    "x.com",
    "yahoo.com",
    "yandex.ru",
    "youtube.com",
];

/// Whether a host in its plain form is a popular one, alone or after `www.`.
#[inline]
pub fn is_popular(host: &[u8]) -> bool {
    let host = host.strip_prefix(b"www.").unwrap_or(host);
    POPULAR_HOSTS.iter().any(|known| known.as_bytes() == host)
}

/// Whether a line is an entry of a list, and so mentions nothing in passing. Such a line is one
/// indicator, perhaps in hosts-file or Adblock syntax, and perhaps with a comment.
pub fn is_list_entry(line: &[u8]) -> bool {
    let entry = rows::trim(line.split_str("#").next().unwrap_or_default());
    let first_field = entry.fields_with(char::is_whitespace).next();
    let rule = entry.strip_prefix(b"||").unwrap_or(entry);
    let rule = rule.split_str("^").next().unwrap_or_default();
    first_field.is_none_or(extract::is_sinkhole) || extract::is_indicator(rule)
}

#[cfg(test)]
mod tests {
    use super::POPULAR_HOSTS;

    #[test]
    fn the_manual_lists_every_popular_host() {
        let manual = include_str!("../../cli/manual.roff").replace('\n', " ");
        assert!(manual.contains(&POPULAR_HOSTS.join(", ")));
    }
}
