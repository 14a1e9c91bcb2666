package precompile

import (
	"errors"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// cToken is a word, a literal, a character of punctuation, or a whole EXEC SQL.
type cToken struct {
	text       string // "" for an EXEC SQL
	start, end int
	line       int
	sql        request.Tokens
	// beforeInclude marks the last token before an #include.
	beforeInclude bool
}

// includes reports whether a file is included at the token, or right after it.
func (t cToken) includes() bool { return t.beforeInclude || t.sql.At(0).Is("include") }

var (
	// cIgnored is white space, a comment or a line of the preprocessor.
	cIgnored   = lazy.Regexp(`^(?:\s+|/\*(?s:.*?)\*/|//(?:\\\n|.)*|#(?:\\\n|/\*(?s:.*?)\*/|"(?:\\.|[^"\\\n])*"|.)*)`)
	cPlain     = lazy.Regexp(`^(?:\w+|"(?:\\(?s:.)|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?s:.))`)
	cExec      = lazy.Regexp(`^(?i:EXEC(?:\s|/\*.*?\*/)+SQL)\b`)
	cReference = lazy.Regexp(`^:\*?[A-Za-z_]\w*(?:(?:\.|->)[A-Za-z_]\w*|\[[^\]\n]+\])*`)
	cNever     = lazy.Regexp(`^#\s*if\s+0\b`)
	cInclude   = lazy.Regexp(`^#\s*include\b`)
	cCondition = lazy.Regexp(`(?m)^\s*#\s*(if|el|endif)`)
)

func (l *cLanguage) scan(src source) (tokens []cToken) {
	for offset, line := 0, src.line; offset < len(src.text); {
		rest := src.text[offset:]
		t := cToken{start: offset, line: line}
		size := len(cIgnored().FindString(rest))
		switch exec := cExec().FindString(rest); {
		case size > 0 && cNever().MatchString(rest):
			size = neverCompiled(rest)
		case size > 0 && tokens != nil && cInclude().MatchString(rest):
			tokens[len(tokens)-1].beforeInclude = true
		case size > 0:
		case exec != "":
			var err error
			if t.sql, size, err = scanEmbedded(rest, len(exec)); err != nil {
				l.unit.fail(place{src.file, line}, err)
				break
			}
			t.end = offset + size
			tokens = append(tokens, t)
		default:
			t.text = cPlain().FindString(rest)
			size = len(t.text)
			t.end = offset + size
			tokens = append(tokens, t)
		}
		offset, line = offset+size, line+strings.Count(rest[:size], "\n")
	}
	return tokens
}

// neverCompiled returns the length of what an #if 0 leaves out.
func neverCompiled(text string) int {
	depth := 0
	for _, match := range cCondition().FindAllStringSubmatchIndex(text, -1) {
		switch word := text[match[2]:match[3]]; {
		case word == "if":
			depth++
		case depth == 1:
			return match[0]
		case word == "endif":
			depth--
		}
	}
	return len(text)
}

// scanEmbedded reads the statement after an EXEC SQL of so many bytes, and its semicolon.
func scanEmbedded(text string, start int) (tokens request.Tokens, end int, err error) {
	lines := strings.Repeat("\n", strings.Count(text[:start], "\n"))
	for end = start; ; {
		t, size := request.Next(text[end:], cReference())
		end += size
		t.Space, lines = lines+t.Space, ""
		switch rest := text[end-len(t.Text):]; {
		case t.Is(";"):
			return tokens, end, nil
		case t.Kind == request.End || cExec().MatchString(rest):
			return nil, start, errors.New("the EXEC SQL has no semicolon at its end")
		case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "\\\n"):
			comment, _, _ := strings.Cut(text[end:], "\n")
			end, lines = end+len(comment), t.Space
		default:
			t.Text = strings.ReplaceAll(t.Text, "\\\n", "") // a string that goes on in the next line
			tokens = append(tokens, t)
		}
	}
}
