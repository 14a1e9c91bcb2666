package precompile

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// cobolLanguage reads and writes COBOL.
type cobolLanguage struct {
	unit    *unit
	program *cobolProgram
	// inProcedure is set from a PROCEDURE DIVISION on. A copybook starts without it.
	inProcedure bool
	entry       []cobolWord     // of the sentence so far
	replaces    [][]replacement // of each REPLACE in force
}

func (l *cobolLanguage) extensions() []string {
	return []string{"", ".cpy", ".CPY", ".cbl", ".CBL", ".cob", ".COB"}
}

// cobolReader copies one source to the output, but for what it replaces.
type cobolReader struct {
	cobolScanner
	language *cobolLanguage
	src      source
	copied   position
	silent   bool // it only notes the declarations, since the compiler will copy the file
}

func (l *cobolLanguage) read(src source) { l.reader(src).read() }

func (l *cobolLanguage) reader(src source) *cobolReader {
	format := cobolFormat(strings.ToUpper(l.unit.options.Format))
	if src.generated {
		format = freeFormat
	}
	return &cobolReader{cobolScanner: cobolScanner{lines: cobolLines(src.text, format)}, language: l, src: src}
}

func (r *cobolReader) placeOf(at position) place {
	if r.src.generated {
		return r.src.place
	}
	return place{r.src.file, r.src.line + at.line}
}

func (r *cobolReader) read() {
	l := r.language
	for w := r.next(); w.text != ""; w = r.next() {
		switch {
		case w.text == "EXEC" && r.accept("SQL"):
			r.statement(w)
		case w.text == "COPY":
			r.copybook(w)
		case w.text == "REPLACE" && len(l.entry) == 0:
			l.noteReplace(r.sentence())
		case w.text == ".":
			r.endSentence()
		default:
			l.entry = append(l.entry, w)
		}
	}
	r.replace(r.at, r.at)
}

// replace copies the source up to start, and leaves out what is between that and end.
// What the unit gets next is in free format.
func (r *cobolReader) replace(start, end position) {
	var lines []string
	first := r.copied.line
	for i := first; i <= start.line && i < len(r.lines); i++ {
		line := r.lines[i]
		text := line.text
		if i == start.line {
			text = text[:start.offset]
		}
		if i == first && r.copied.offset > 0 {
			text = strings.Repeat(" ", min(r.copied.offset, len(text))) + text[min(r.copied.offset, len(text)):]
		}
		lines = append(lines, strings.TrimRight(text, " "))
	}
	r.copied = end
	if r.silent || strings.Join(lines, "") == "" {
		return
	}
	// GnuCOBOL takes #line only in free format, and counts the directive that leaves that as a line.
	at, format := r.placeOf(position{line: first}), r.lines[first].format
	header := freeDirective + cobolLineMark(at)
	if format != freeFormat {
		at.line--
		header = freeDirective + cobolLineMark(at) + "       >>SOURCE " + string(format) + "\n"
	}
	separator := "\n"
	if r.src.generated {
		separator += cobolLineMark(at)
	}
	r.language.unit.copy(header + strings.Join(lines, separator) + "\n" + freeDirective)
}

const freeDirective = "       >>SOURCE FREE\n"

func cobolLineMark(at place) string { return fmt.Sprintf("#line %d \"%s\"\n", at.line, at.file) }

func (r *cobolReader) statement(exec cobolWord) {
	l, first := r.language, r.at
	s := &statement{place: r.placeOf(exec.start), scope: l.program, executable: l.inProcedure}
	text, err := r.embedded()
	if err != nil {
		l.unit.fail(s.place, err)
		r.at = first
		return
	}
	r.checkMargins(first.line)
	s.tokens = cobolTokens(strings.Repeat("\n", first.line-exec.start.line) + text)
	// What makes no call leaves a sentence as it was: not begun, or with a statement in this place.
	isDeclaration := s.tokens.At(0).Is("whenever", "declare") || s.tokens.Have(1, "declare", "section")
	switch begun := len(l.entry) > 0; {
	case !l.inProcedure:
		r.accept(".")
	case s.tokens.At(0).Is("include"):
	case s.tokens.At(0).Is("declare") && !begun && r.accept("."):
		s.idle = "CONTINUE\n"
		defer l.unit.copy(".\n")
	case isDeclaration && !begun:
	default:
		s.idle, l.entry = "CONTINUE\n", append(l.entry, exec)
	}
	r.replace(exec.start, r.at)
	if !r.silent {
		l.unit.add(s)
	}
	if len(l.entry) == 0 && r.accept(".") { // it would end no sentence
		r.copied = r.at
	}
}

// checkMargins refuses SQL that column 72 cuts, in the lines that were just read.
func (r *cobolReader) checkMargins(first int) {
	for i := first; i < r.at.line; i++ {
		if line := r.lines[i]; line.format == fixedFormat && line.end > line.start && overrunsMargin(strings.TrimRight(line.text, " ")) {
			r.language.unit.fail(r.placeOf(position{line: i}), fmt.Errorf("the statement goes on beyond column 72, with %q; break the line, or use --format free", line.text[fixedWidth:]))
		}
	}
}

func (r *cobolReader) endSentence() {
	l, words := r.language, r.language.entry
	l.entry = nil
	switch {
	case len(words) == 0:
	case words[0].text == "PROGRAM-ID" || words[0].text == "FUNCTION-ID":
		l.program, l.inProcedure = &cobolProgram{outer: l.program}, false
	case len(words) > 1 && words[0].text == "END" && (words[1].text == "PROGRAM" || words[1].text == "FUNCTION"):
		l.program = cmp.Or(l.program.outer, l.program)
	case len(words) > 1 && words[0].text == "PROCEDURE" && words[1].text == "DIVISION":
		l.inProcedure = true
	case l.inProcedure && (len(words) == 1 || words[1].text == "SECTION"):
		l.program.paragraphs = append(l.program.paragraphs, words[0].text)
	case !l.inProcedure:
		r.dataEntry(words)
	}
}

func (r *cobolReader) dataEntry(words []cobolWord) {
	replaced := r.language.afterReplace(words)
	if r.src.generated && spelling(replaced) != spelling(words) {
		r.language.unit.fail(r.src.place, errors.New("REPLACE would change these declarations; let it start after them"))
	}
	item := r.language.program.declare(replaced)
	if item == nil {
		return
	}
	item.place, item.inSection = r.placeOf(words[0].start), r.language.unit.section != nil
	// The compiler knows neither of the usages of IDMS.
	for _, w := range words[min(2, len(words)):] {
		usage := map[string]string{"SQLBIN": "DISPLAY", "SQLIND": "COMP"}[w.text]
		if usage == "COMP" && item.picture == "" {
			usage += " PIC S9(8)"
		}
		if usage != "" && !r.silent {
			r.replace(w.start, w.end)
			r.language.unit.copy(usage + "\n")
		}
	}
}

// copybook reads the file of a COPY, if that can be found. It takes the place of
// the statement, unless that has REPLACING.
func (r *cobolReader) copybook(keyword cobolWord) {
	l, words := r.language, r.sentence()
	if len(words) == 0 {
		return
	}
	name := strings.Trim(words[0].written, `"'`)
	if len(words) > 2 && (words[1].text == "OF" || words[1].text == "IN") {
		name = filepath.Join(strings.Trim(words[2].written, `"'`), name)
	}
	path := l.unit.findFile(name, r.src.file)
	for _, directory := range filepath.SplitList(os.Getenv("COBCPY")) {
		path = cmp.Or(path, l.unit.findFile(filepath.Join(directory, name), r.src.file))
	}
	replacing := slices.IndexFunc(words, func(w cobolWord) bool { return w.text == "REPLACING" })
	if path == "" && replacing < 0 && strings.EqualFold(name, "SQLCA") {
		r.replace(keyword.start, r.at)
		l.read(source{r.placeOf(keyword.start), l.sqlca(nil), true})
		return
	}
	kept := keyword.start
	if path == "" || replacing >= 0 {
		kept = r.at // and the lines after it get their numbers anew
	}
	r.replace(kept, r.at)
	if path == "" {
		if !l.inProcedure {
			l.program.missCopybook(name)
		}
		return
	}
	err := l.unit.readFile(path, func(src source) {
		inner := l.reader(src)
		inner.silent = r.silent || replacing >= 0
		if replacing >= 0 {
			inner.applyReplacing(words[replacing+1:])
		}
		inner.read()
	})
	if err != nil {
		l.unit.fail(r.placeOf(keyword.start), err)
	}
}
