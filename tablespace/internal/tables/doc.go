// Package tables keeps the resting data of a store in Badger's tables, and is
// the only code that creates or deletes one.
//
// Badger builds, encrypts, searches and merges the tables, and a closed store is
// a directory that Badger itself can open. But its DB type is not trusted with
// the files: it deletes the inputs of a compaction whose output could not be
// written, repairs damage by deleting, retries a failed flush for ever, and
// writes through memory maps that turn a full disk into a signal.
//
// The rules here:
//
//  1. A table never changes. It counts once the manifest names it, and the
//     manifest names it only after its content and its name are durable.
//  2. The manifest is replaced whole, by a rename. A table is deleted only after
//     a manifest without it is durable.
//  3. The manifest gives the size, checksum and keys of each table. What departs
//     from that is damage, and never reads as a missing key.
//  4. Each entry has a version, and of the entries of a key the highest counts.
//     So the answer does not depend on which tables were merged.
//
// A [Tree] owns the manifest. Each change gives a new [Set] of tables to read.
// A set is a list of runs, newest first; the tables of a run do not overlap.
package tables
