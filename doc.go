// Package inverta is the root of an Adabas-style database: files of nested
// records, addressed by internal sequence number (ISN) and searched through
// inverted lists, with SQL mapped onto the same records. docs/glossary.md
// explains the words of Adabas.
//
// It holds no code. Programs use package adabas for records, sqlmap/driver for
// database/sql, and utilities to load and unload files.
package inverta
