package precompile

import (
	"errors"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// position is a byte of a source: the index of its line, and its offset there.
type position struct{ line, offset int }

// cobolWord is a word, a picture, a literal, or the period that ends a sentence.
// All but a literal are in upper case. The empty word ends the source.
type cobolWord struct {
	text, written string
	start, end    position
}

// cobolScanner reads the words of a source. A copy of it looks ahead.
type cobolScanner struct {
	lines []cobolLine
	at    position
}

var cobolWordPiece = lazy.Regexp(`^(?:"[^"]*"?|'[^']*'?|\*>|\S)`)

// firstWord returns the start of some code, up to a blank or a comment outside quotes.
func firstWord(code string) string {
	end := 0
	for {
		piece := cobolWordPiece().FindString(code[end:])
		if piece == "" || piece == "*>" {
			return code[:end]
		}
		end += len(piece)
	}
}

// rest returns what is left of the code of the present line.
func (s *cobolScanner) rest() string {
	line := s.lines[s.at.line]
	s.at.offset = max(s.at.offset, line.start)
	return line.text[min(s.at.offset, line.end):line.end]
}

func (s *cobolScanner) nextLine() { s.at = position{s.at.line + 1, 0} }

func (s *cobolScanner) next() cobolWord {
	for s.at.line < len(s.lines) {
		rest := s.rest()
		code := strings.TrimLeft(rest, " \t\f,;")
		if code == "" || strings.HasPrefix(code, "*>") {
			s.nextLine()
			continue
		}
		s.at.offset += len(rest) - len(code)
		w := cobolWord{written: firstWord(code), start: s.at}
		if w.written != "." {
			w.written = strings.TrimRight(strings.TrimSuffix(w.written, "."), ",;")
		}
		if w.written == "" {
			w.written = code[:1]
		}
		s.at.offset += len(w.written)
		w.text, w.end = w.written, s.at
		if !strings.ContainsAny(w.text, `"'`) {
			w.text = strings.ToUpper(w.text)
		}
		return w
	}
	return cobolWord{start: s.at, end: s.at}
}

func (s *cobolScanner) accept(text string) bool {
	ahead := *s
	found := ahead.next().text == text
	if found {
		*s = ahead
	}
	return found
}

// sentence returns the words up to the next period, which it also takes.
func (s *cobolScanner) sentence() (words []cobolWord) {
	for w := s.next(); w.text != "." && w.text != ""; w = s.next() {
		words = append(words, w)
	}
	return words
}

const cobolName = `\w+(?:-+\w+)*`

var (
	cobolReference = lazy.Regexp(`^:` + cobolName + `(?:\.` + cobolName + `)*(?:\s+(?i:OF)\s+` + cobolName + `)*(?: *\([\w ,+-]+\))?`)
	endExec        = lazy.Regexp(`^(?i:END-EXEC)\b`)
	nextExec       = lazy.Regexp(`^(?i:EXEC\s+SQL)\b`)
	sqlWord        = lazy.Regexp(`^(?:[\w:-]*\w|(?s:.))`)
)

// embedded reads the text of a statement, and its END-EXEC.
func (s *cobolScanner) embedded() (string, error) {
	var text strings.Builder
	var quote byte
	for s.at.line < len(s.lines) {
		rest := s.rest()
		size := 1
		switch {
		case rest == "":
			s.continueEmbedded(&text, quote)
			continue
		case quote != 0:
			if rest[0] == quote {
				quote = 0
			}
		case rest[0] == '\'' || rest[0] == '"':
			quote = rest[0]
		case strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "*>"):
			s.at.offset += len(rest)
			continue
		case endExec().MatchString(rest):
			s.at.offset += len("END-EXEC")
			return text.String(), nil
		case nextExec().MatchString(rest):
			return "", errNoEndExec
		default:
			size = len(sqlWord().FindString(rest))
		}
		text.WriteString(rest[:size])
		s.at.offset += size
	}
	return "", errNoEndExec
}

var errNoEndExec = errors.New("the EXEC SQL has no END-EXEC, or a quote in it is not closed")

// continueEmbedded goes on to the next line. One with a hyphen continues a word, or
// after its own quote a literal, which then has all the columns up to 72.
func (s *cobolScanner) continueEmbedded(text *strings.Builder, quote byte) {
	ended := s.lines[s.at.line]
	s.nextLine()
	if s.at.line == len(s.lines) || !s.lines[s.at.line].continues {
		text.WriteByte('\n')
		return
	}
	rest := s.rest()
	code := strings.TrimLeft(rest, " ")
	if quote == 0 {
		joined := strings.TrimRight(text.String(), " ")
		text.Reset()
		text.WriteString(joined)
	} else {
		code = strings.TrimPrefix(code, string(quote))
		text.WriteString(strings.Repeat(" ", max(fixedWidth-ended.end, 0)))
	}
	s.at.offset += len(rest) - len(code)
}

// cobolTokens cuts a statement into tokens. The names of cursors, prepared statements and
// SQLDAs may have hyphens, which for the first two become underscores.
func cobolTokens(text string) (tokens request.Tokens) {
	all := request.Scan(text, cobolReference())
	if all.At(len(all) - 1).Is(";") {
		all = all[:len(all)-1]
	}
	onlyNames := all.At(0).Is("allocate", "close", "deallocate", "declare", "describe", "execute", "fetch", "open", "prepare")
	for i := 0; i < len(all); i++ {
		t := all[i]
		onlyNames = onlyNames && !t.Is("select", "with", "values", "as") || all.Have(i-2, "current", "of")
		for onlyNames && t.Kind == request.Word && all.At(i+1).Is("-") && all[i+1].Space+all.At(i+2).Space == "" && all.At(i+2).Kind == request.Word {
			t.Text += "-" + all[i+2].Text
			i += 2
		}
		tokens = append(tokens, t)
	}
	for i, t := range tokens {
		if t.Kind == request.Word && !namesDescriptor(tokens, i) {
			tokens[i].Text = strings.ReplaceAll(t.Text, "-", "_")
		}
	}
	return tokens
}
