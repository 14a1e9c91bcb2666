// Package plog is the protection log as it lies on disk: a directory of files
// that hold a store's commits in order. What the items of a commit mean is the
// caller's business.
//
// Each change has a position, which is one more than that of the change before.
// A commit without changes takes one position too. The files are named by them:
//
//	FIRST-LAST.plog  commits; the file never changes
//	FIRST.open       commits; the one file that is appended to
//	FIRST.bulk       the items of one large commit
//	FIRST.end        says that the log does not go on in this directory
//	RANDOM.pending   a file that is still being made
//
// Every file has this form, with big-endian numbers:
//
//	file  = "INVERTAL" version(4) frame...
//	frame = length(8) checksum(4) payload checksum(4) state(1)
//
// The first payload is a [Header] in JSON. Each later one is the commits of one
// group, or in a bulk file some items; see [Commit.Append] and [Item]. In the log
// of an encrypted store these are sealed. The checksums are CRC-32C, of the length
// and of the payload. Both start from that of the header and of the frame's
// offset, so a frame is valid only in its place.
//
// The rules that make the log agree with its store:
//
//  1. A frame is written before the store commits, so a log that cannot be
//     written stops the commit. Its state says "unconfirmed".
//  2. The store's commit includes a copy of each log entry: the outbox.
//  3. Once the store has the commit, the state becomes "confirmed". Readers are
//     given only confirmed frames, unless they ask for the other.
//  4. The log is synced in the background. An entry leaves the outbox only after
//     that, so [Complete] can always add what a crash has taken.
package plog
