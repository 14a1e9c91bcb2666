package tablespace

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
)

// Versions count up without gaps. Each is made by one statement, which updates
// its lane and does nothing unless it finds there, and in the lane before, what it expects.
//
// Invariant: a version is made at most once in an epoch, and only on top of the
// version before. So a statement may be sent again or arrive late, and a writer
// cannot build on commits that the database has lost.
//
// Invariant: a commit is acknowledged only after a statement that wrote, at or after
// it and on the same server, has ended without a cancelled wait. To find it in the
// database is not enough: a primary shows what no standby has, once the wait for
// that standby was cut short.

// durably stands in the RETURNING of a statement that must be durable when it
// ends, and must be told of a cancelled wait, whatever the database, the role or
// the URL says. Setting that for the one transaction holds behind a pooler too.
const durably = `CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END AS synced,
	CASE current_setting('client_min_messages') WHEN 'error' THEN set_config('client_min_messages', 'warning', true) END AS warned`

var (
	makeVersion = `
WITH fence AS (
	UPDATE inverta_lanes SET written = $2, visible = $3, settled = $4
	WHERE lane = ` + laneOf("$2") + ` AND epoch = $1 AND written < $2
	AND EXISTS (SELECT 1 FROM inverta_lanes WHERE lane = ` + laneOf("$2 - 1") + ` AND written = $2 - 1)
	RETURNING ` + durably + `
), whole AS (
	INSERT INTO inverta_values SELECT w.key, -$2, w.frame FROM fence, unnest($6::BYTEA[], $7::BYTEA[]) AS w(key, frame) RETURNING 1
), patched AS (
	INSERT INTO inverta_patches SELECT ` + spotOf("p.base") + `, p.key, $2, p.frame
	FROM fence, unnest($8::BYTEA[], $9::BYTEA[], $10::BIGINT[]) AS p(key, frame, base) RETURNING 1
)
INSERT INTO inverta_commits SELECT ` + spotOf("$2") + `, $2, $1, now(), $5::BYTEA FROM fence`

	confirmVersion = "UPDATE inverta_lanes SET written = $2 WHERE lane = " + laneOf("$2") + " AND epoch = $1 AND written = $2 RETURNING " + durably
)

// change is what one version writes. It has no key twice.
type change struct {
	keys, frames           [][]byte
	patchKeys, patchFrames [][]byte
	bases                  []uint64
}

func (c *change) keyList() []byte {
	list := keyList{}
	for _, key := range c.keys {
		list = list.add(key, false)
	}
	for _, key := range c.patchKeys {
		list = list.add(key, true)
	}
	return list
}

func (s *postgresStore) Apply(b *Batch) error { return s.write(b) }

// Stage is Apply: the database syncs every statement anyway.
func (s *postgresStore) Stage(b *Batch) error { return s.write(b) }

func (s *postgresStore) write(b *Batch) error {
	if err := b.Validate(); err != nil {
		return err
	}
	return s.exclusively(func() error {
		if b.Len() == 0 {
			return s.settle()
		}
		if err := s.prepareToWrite(); err != nil {
			return err
		}
		writes := finalWrites(b.writes)
		chains := make([]chain, len(writes))
		s.unsettled = true
		var err error
		if b.Size()+b.Len()*writeOverhead < maxPartSize/2 {
			err = s.commitWithPatches(writes, chains)
		} else {
			err = s.commitParts(writes)
		}
		if err != nil {
			return fmt.Errorf("writing to the store failed, and may or may not have taken effect: %w", err)
		}
		s.unsettled = false
		cache := s.latest.cache
		for i, w := range writes {
			cache.update(w, s.written, false)
			if w.Kind == WritePut {
				cache.offerEntry(w.Key, cacheEntry{value: w.Value, version: s.written, chain: chains[i]}, s.written)
			}
		}
		s.advance(point{s.attempted, cache})
		return nil
	})
}

// finalWrites leaves out the writes that a later one overrides.
func finalWrites(writes []Write) []Write {
	type target struct {
		key     string
		retires bool
	}
	seen := make(map[target]bool, len(writes))
	final := make([]Write, 0, len(writes))
	for _, w := range slices.Backward(writes) {
		if t := (target{string(w.Key), w.Kind == WriteRetire}); !seen[t] {
			seen[t] = true
			final = append(final, w)
		}
	}
	slices.Reverse(final)
	return final
}

// commitWithPatches makes one version of writes that fit a part, and sets the chain of each.
func (s *postgresStore) commitWithPatches(writes []Write, chains []chain) error {
	whole := parts.Get().(*part)
	defer whole.release()
	var c change
	for i, w := range writes {
		var patch []byte
		if w.Kind == WritePut {
			old, _ := s.latest.cache.entry(w.Key, s.latest.version)
			patch, chains[i] = old.chain.extend(old.value, w.Value)
		}
		if patch == nil {
			whole.fill(writes[i : i+1])
			chains[i] = chain{base: s.written + 1}
			continue
		}
		c.patchKeys = append(c.patchKeys, w.Key)
		c.patchFrames = append(c.patchFrames, appendFrame(nil, w.Key, patch))
		c.bases = append(c.bases, chains[i].base)
	}
	c.keys, c.frames = whole.keys, whole.frames
	return s.commit(&c, true)
}

// commitParts makes as many versions as it takes. They have no patches, so only values are ever undone.
func (s *postgresStore) commitParts(writes []Write) error {
	p := parts.Get().(*part)
	defer p.release()
	for ; len(writes) > 0; p.reset() {
		writes = p.fill(writes)
		if err := s.commit(&change{keys: p.keys, frames: p.frames}, len(writes) == 0); err != nil {
			return err
		}
	}
	return nil
}

// commit makes the next version, which is visible if it is the last of its batch. The caller holds writeMu.
func (s *postgresStore) commit(c *change, last bool) error {
	s.written++
	s.attempted = state{s.written, s.epoch}
	visible := s.latest.version
	if last {
		visible = s.written
	}
	var made bool
	err := s.retry(func(ctx context.Context, conn *pgx.Conn) error {
		tag, err := conn.Exec(ctx, makeVersion, s.epoch, s.written, visible, s.latest.version,
			c.keyList(), c.keys, c.frames, c.patchKeys, c.patchFrames, c.bases)
		if err == nil && tag.RowsAffected() == 0 {
			tag, err = conn.Exec(ctx, confirmVersion, s.epoch, s.written) // an earlier attempt may have made it
		}
		made = tag.RowsAffected() > 0
		return err
	})
	if err == nil && !made {
		return s.deposed()
	}
	return err
}

// prepareToWrite is settle, which then also converts a store of format 1.
func (s *postgresStore) prepareToWrite() error {
	s.unsettled = s.unsettled || s.format1.Load()
	return s.settle()
}

// settle finds out what became of a write that failed. The caller holds writeMu.
//
// Its statement may be on its way yet, so a new epoch shuts that out first. If
// the batch is there all the same, the store's user, who was told otherwise, has
// to read everything again.
func (s *postgresStore) settle() error {
	if !s.unsettled {
		return nil
	}
	if s.format1.Load() {
		if err := s.convert(); err != nil {
			return err
		}
	}
	if err := s.nextEpoch(); err != nil {
		return err
	}
	now, err := s.look(s.latest.state)
	switch {
	case err != nil:
		return err
	case now.visible != s.latest.state && now.visible == s.attempted:
		return s.fail(fmt.Errorf("a commit whose answer was lost has taken effect in %s; open the store again", s.name))
	case now.visible != s.latest.state:
		return s.deposed()
	}
	if err := s.resume(now); err != nil {
		return err
	}
	s.unsettled = false
	return nil
}

var undoVersion = fmt.Sprintf(`
WITH fence AS (
	UPDATE inverta_lanes SET written = LEAST(written, $2 - %d) WHERE lane = %s AND epoch = $1 RETURNING 1
), forgotten AS (
	DELETE %s AND `+unfenced+` RETURNING 1
), undone AS (
	DELETE FROM inverta_values WHERE key = ANY($3::BYTEA[]) AND age = -$2 AND `+unfenced+` RETURNING 1
)
SELECT 1 FROM fence`, lanes, laneOf("$2"), commitOf("$2::BIGINT"))

// resume goes on from the head, at the start of an epoch. It removes the parts
// of a batch that was not finished.
func (s *postgresStore) resume(now head) error {
	s.written, s.horizon = now.visible.version, now.horizon
	if now.written == s.written {
		return nil
	}
	for version := now.written; version > s.written; version-- {
		commits, err := s.readCommits(version, version, 0)
		if err != nil {
			return err
		}
		if len(commits) == 0 {
			return s.deposed()
		}
		var keys [][]byte
		if err := commits[0].keys.each(func(key []byte, _ bool) { keys = append(keys, key) }); err != nil {
			return err
		}
		if err := s.execFenced(undoVersion, s.epoch, version, keys); err != nil {
			return err
		}
	}
	return s.nextEpoch() // their numbers are used again, and a late statement must not undo those
}
