# Turns pages of docs/ into the Markdown that lowdown makes a good manual page of: with a NAME
# section, headings one level up, plain links, and tables as tagged lists, which fit any terminal.
# Usage: awk -v name="NAME - what it is" -v docdir=FOLDER -f prepare.awk PAGE.md...

BEGIN {
    manual["commands.md"] = "**vitrine**(1)"
    manual["control.md"] = "**vitrine-ctl**(1)"
    manual["scenes.md"] = manual["exhibits.md"] = manual["machines.md"] = "**vitrine-scene**(5)"
    manual["configuration.md"] = "**vitrine.conf**(5)"
}

function split_row(line, cells) {
    gsub(/\\\|/, "\001", line)
    gsub(/^\| *| *\|$/, "", line)
    return split(line, cells, / *\| */)
}

function print_row(    cells, count, text, facts, i) {
    count = split_row($0, cells)
    for (i = 2; i < count; i++)
        if (cells[i] != "")
            facts = facts " " header[i] ": " cells[i] "."
    text = cells[1] "\n: " cells[count] (facts != "" && cells[count] ~ /[^.]$/ ? "." : "") facts
    gsub(/\001/, "|", text)
    print text "\n"
}

NR == 1 { print "# NAME\n\n" name; next }
FNR == 1 { print "\n" toupper($0); next }
# An indented block at the very top is the synopsis.
!described && /^    / && !synopsis++ { print "# SYNOPSIS\n" }
!described && /^[^ ]/ { described = 1; print "# DESCRIPTION\n" }
/^ *```/ { fenced = !fenced }
fenced { print; next }

{
    while (match($0, /\[[^][]*\]\([^()]*\)/)) {
        label = substr($0, RSTART + 1, RLENGTH - 1)
        sub(/\].*/, "", label)
        if (label in manual)
            label = manual[label]
        $0 = substr($0, 1, RSTART - 1) label substr($0, RSTART + RLENGTH)
    }
}

/^\|/ {
    if (++row == 1)
        split_row($0, header)
    else if (row > 2)
        print_row()
    next
}
{ row = 0 }
/^## / { print toupper(substr($0, 2)); next }
/^###/ { print substr($0, 2); next }
{ print }

END {
    print "\n# SEE ALSO\n\n**vitrine**(1), **vitrine-ctl**(1), **vitrine-scene**(5),"
    print "**vitrine.conf**(5), and the pages in *" docdir "*."
}
