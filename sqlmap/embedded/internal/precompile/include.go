package precompile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/textfile"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// source is a file, or the declarations that a statement stands for.
type source struct {
	place     // of its first line
	text      string
	generated bool
}

// readSource keeps a file's bytes, whatever their code page, unless they are UTF-16.
func readSource(path string) (source, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return source{}, err
	}
	text := strings.TrimPrefix(string(data), "\uFEFF")
	if start := data[:min(len(data), 4)]; bytes.Contains(start, []byte{0}) || bytes.HasPrefix(start, []byte{0xFF, 0xFE}) || bytes.HasPrefix(start, []byte{0xFE, 0xFF}) {
		if text, err = textfile.ReadAll(bytes.NewReader(data), 2*len(data)); err != nil {
			return source{}, fmt.Errorf("%s: %w", path, err)
		}
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(text, "\x1A"))
	if zero := strings.IndexByte(text, 0); zero >= 0 {
		return source{}, fmt.Errorf("%s: the line has a zero byte, so this is not a program's text", place{path, 1 + strings.Count(text[:zero], "\n")})
	}
	return source{place: place{path, 1}, text: text}, nil
}

func (u *unit) readFile(path string, read func(source)) error {
	path = filepath.Clean(path)
	if slices.Contains(u.reading, path) {
		return fmt.Errorf("%s includes itself", path)
	}
	src, err := readSource(path)
	if err != nil {
		return err
	}
	u.output.Files = append(u.output.Files, path)
	u.reading = append(u.reading, path)
	read(src)
	u.reading = u.reading[:len(u.reading)-1]
	return nil
}

// findFile returns the path of a file that another includes, or "".
func (u *unit) findFile(name, including string) string {
	directories := slices.Concat([]string{filepath.Dir(including)}, u.options.Include, []string{"."})
	if filepath.IsAbs(name) {
		directories = []string{""}
	}
	for _, directory := range directories {
		for _, spelling := range []string{name, strings.ToLower(name), strings.ToUpper(name)} {
			for _, extension := range u.language.extensions() {
				path := filepath.Join(directory, spelling+extension)
				if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && path != u.reading[0] {
					return path
				}
			}
		}
	}
	return ""
}

// directive reads a statement that is meant for the precompiler. Its names are
// the host language's, and so run up to a blank, a comma or a parenthesis.
type directive struct{ rest request.Tokens }

func (d *directive) accept(words ...string) bool {
	after := d.rest.At(len(words))
	found := d.rest.Have(0, words...) && (after.Space != "" || !after.Is("-", ".", "/"))
	if found {
		d.rest = d.rest[len(words):]
	}
	return found
}

// name returns a name, or what a string holds, or "" if there is neither.
func (d *directive) name() (name string) {
	for i := 0; len(d.rest) > 0 && !d.rest[0].Is("(", ")", ",") && (i == 0 || d.rest[0].Space == ""); i++ {
		name, d.rest = name+d.rest[0].Text, d.rest[1:]
	}
	return strings.Trim(name, `'"<>:`)
}

func (d *directive) number(what string, most int) (int, error) {
	n, err := strconv.Atoi(d.name())
	if err != nil || n < 1 || n > most {
		return 0, fmt.Errorf("%s must be from 1 to %d", what, most)
	}
	return n, nil
}

func (d *directive) end() error {
	if len(d.rest) > 0 {
		return fmt.Errorf("expected the end of the statement, but found %s", d.rest[0].Text)
	}
	return nil
}

func (u *unit) include(s *statement) error {
	if err := u.requireExtension("INCLUDE"); err != nil {
		u.warn(s.place, "INCLUDE is not in the standard")
	}
	d := &directive{s.tokens[1:]}
	var text string
	var err error
	switch {
	case d.accept("sqlca"):
		text = u.language.sqlca(s)
	case d.accept("sqlda"):
		text, err = u.includeSQLDA(s, d)
	case len(d.rest) > 1 && d.accept("table"):
		text, err = u.includeTable(d)
	default:
		return u.includeFile(s, d)
	}
	if err = cmp.Or(err, d.end()); err == nil {
		u.language.read(source{s.place, text, true})
	}
	return err
}

func (u *unit) includeSQLDA(s *statement, d *directive) (text string, err error) {
	var name string
	var entries int
	if d.accept("number", "of", "columns") {
		entries, err = d.number("NUMBER OF COLUMNS", 32767)
	}
	if err == nil && d.accept("as") {
		if name = d.name(); name == "" {
			err = errors.New("AS needs a name")
		}
	}
	return u.language.sqlda(s, name, entries), err
}

func (u *unit) includeFile(s *statement, d *directive) error {
	if len(d.rest) > 1 {
		d.accept("module")
	}
	name := d.name()
	if name == "" {
		return errors.New("INCLUDE needs SQLCA, SQLDA, TABLE or the name of a file")
	}
	if err := d.end(); err != nil {
		return err
	}
	path := u.findFile(name, s.file)
	if path == "" {
		return fmt.Errorf("there is no file %s to include; name its directory with -I", name)
	}
	return u.readFile(path, u.language.read)
}
