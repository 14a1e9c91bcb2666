package inverta_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	localLink   = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	headingLine = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksResolve(t *testing.T) {
	for _, page := range markdownFiles(t) {
		for _, link := range linksOf(t, page) {
			if _, err := os.Stat(link.path); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link.anchor != "" && !slices.Contains(anchorsOf(t, link.path), link.anchor) {
				t.Errorf("%s: %s has no heading #%s", page, link.path, link.anchor)
			}
		}
	}
}

func TestIndexListsEveryPage(t *testing.T) {
	index := filepath.Join("docs", "README.md")
	listed := map[string]bool{"README.md": true, index: true}
	for _, link := range linksOf(t, index) {
		listed[link.path] = true
	}
	for _, page := range markdownFiles(t) {
		if !listed[page] {
			t.Errorf("%s does not list %s", index, page)
		}
	}
}

// markdownFiles returns the project's own pages, without those of fetched or built directories.
func markdownFiles(t *testing.T) (pages []string) {
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "node_modules", "testdata", "dist"}, entry.Name()):
			return filepath.SkipDir
		case filepath.Ext(path) == ".md":
			pages = append(pages, path)
		}
		return nil
	})
	if err != nil || len(pages) == 0 {
		t.Fatalf("found %d pages: %v", len(pages), err)
	}
	return pages
}

// proseOf returns a page without its blocks of code.
func proseOf(t *testing.T, page string) string {
	data, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return fencedBlock.ReplaceAllString(strings.ReplaceAll(string(data), "\r\n", "\n"), "")
}

// pageLink leads to a path from the root of the repository.
type pageLink struct{ path, anchor string }

func linksOf(t *testing.T, page string) (links []pageLink) {
	for _, match := range localLink.FindAllStringSubmatch(codeSpan.ReplaceAllString(proseOf(t, page), ""), -1) {
		link := pageLink{path: page, anchor: match[2]}
		if match[1] != "" {
			link.path = filepath.Join(filepath.Dir(page), match[1])
		}
		links = append(links, link)
	}
	return links
}

// anchorsOf names the headings of a page as GitHub does, which numbers the repeats of a name.
func anchorsOf(t *testing.T, page string) (anchors []string) {
	seen := map[string]int{}
	for _, match := range headingLine.FindAllStringSubmatch(proseOf(t, page), -1) {
		name := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		anchor := name
		if seen[name] > 0 {
			anchor = fmt.Sprintf("%s-%d", name, seen[name])
		}
		seen[name]++
		anchors = append(anchors, anchor)
	}
	return anchors
}
