//! Writes the completions for bash. clap's offer no files, and no values after `=`.

use super::options::{self, Value};

/// `@OPTIONS@` and `@CHOICES@` come from the table. Where this offers nothing, bash offers files.
const TEMPLATE: &str = r#"_sgrep() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD-1]} is_attached=
    # bash splits --option=value into three words.
    if [[ $word == = ]]; then
        word= is_attached=yes
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD-2]} is_attached=yes
    fi

    local choices=
    case $option${is_attached:+=} in
@CHOICES@
    esac
    if [[ ! $choices && ! $is_attached && $word == -* ]]; then
        choices='@OPTIONS@'
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
    if [[ ${COMPREPLY[*]} == *= ]]; then
        compopt -o nospace 2> /dev/null
    fi
}
complete -F _sgrep -o bashdefault -o default sgrep
"#;

pub fn completions() -> String {
    let mut options = Vec::new();
    let mut cases = Vec::new();
    for spec in options::all().filter(|spec| !spec.help.is_empty()) {
        let needs_value = matches!(spec.value, Value::Required(_));
        let mut forms_before_value = Vec::new();
        for name in spec.long_names {
            options.push(format!("--{name}{}", if needs_value { "=" } else { "" }));
            forms_before_value.push(format!("--{name}="));
            forms_before_value.extend(needs_value.then(|| format!("--{name}")));
        }
        let short = spec.short.chars().next().filter(|_| needs_value);
        forms_before_value.extend(short.map(|short| format!("-{short}")));
        if let Some(choices) = spec.choices() {
            let forms = forms_before_value.join(" | ");
            let choices = choices.join(" ");
            cases.push(format!("        {forms}) choices='{choices}' ;;"));
        }
    }
    TEMPLATE
        .replace("@OPTIONS@", &options.join(" "))
        .replace("@CHOICES@", &cases.join("\n"))
}
