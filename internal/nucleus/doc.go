// Package nucleus is the database under the Go API, direct commands, SQL and
// the utilities: files of records with their inverted lists, on a tablespace.
//
// Four nouns explain it. A [Nucleus] is an open store. A [View] is one
// committed snapshot, plus the changes of the transaction that made it; it
// never changes and never waits. A [Reader] is one file in a view. A [Tx]
// collects changes to records and to files, and commits them as one.
//
// A transaction keeps its record changes in memory, and meets other writers
// only through holds. One committer merges the changes of all waiting
// transactions into blocks and lists, and syncs once. Bulk work fills new
// generations of the key space, which the commit then switches to; a load that
// is small beside its file makes ordinary changes instead.
//
// docs/storage.md has the formats, and docs/reliability.md the guarantees.
package nucleus
