package dialect

import "strings"

// Words is a set of lower-case words.
type Words map[string]bool

// NewWords returns the set of the blank-separated words in list.
func NewWords(list string) Words {
	fields := strings.Fields(list)
	words := make(Words, len(fields))
	for _, word := range fields {
		words[word] = true
	}
	return words
}

// grammarWords are the words that the grammar cannot tell from a name.
var grammarWords = NewWords(`
	all and as between case cast check constraint create cross current_date current_time
	current_timestamp current_user default distinct else except false fetch for foreign from full
	group having in inner intersect into is join left like not null on or order primary references
	right select session_user set table then true union unique user using values when where with
`)

// manualWords are the keywords that the Adabas SQL Server manual lists.
var manualWords = NewWords(`
	abs absolute accounting acrabn action activate adabas add add_months adddate addtime after alias
	all allocate alpha alter analyze and ansi any are as asc ascending ascii assertion asso assopfac at
	audit authorization avg bad begin beginload between bin binary bit bit_length block blocksize both
	buffer bufferpool by byte cachelimit caches cascade cascaded case cast catalog ceil char
	char_length character character_length check chr clear close cluster clustered coalesce cold
	collate collation column comment commit concat config connect connected connection consistency
	console constraint constraints contiguous_ac contiguous_ds contiguous_ni contiguous_ui continue
	convert copy corresponding costlimit costwarning count create createtab cross current current_date
	current_time current_timestamp current_user cursor data database datapfac date datediff day
	dayofweek dayofyear days db2 dba dbproc dbprocedure dbyte deallocate dec decimal declare decode
	default deferrable deferred delete derived desc descending describe description descriptor destpos
	device devspace diagnose diagnostics digits direct disconnect distinct div domain domaindef double
	drop ds dsdev dsetpass dsrabn dsreuse dssize duplicates ebcdic editproc else end endload endpos eq
	escape eur except exception exclusive exec execute exists exit expand explain explicit external
	extract false fetch file filename first firstpos fixed float floor fnull for force foreign format
	found fread freepage from full fwrite ge get global go goto grant granted graphic greatest group gt
	having hex hextoraw hold hour hours identified identity ignore immediate implicit in include index
	indexname indicator init initcap initially inner input insensitive insert instr int integer
	internal intersect interval into is isn isnreuse isnsize iso isolation jis join keep keeping key
	label labels language last last_day lastpos le leading least left length level lfill like link load
	local localsysdba locations lock log long lower lpad lt ltrim makedate maketime mapchar match max
	maxds maxisn maxni maxrecl maxui mdelete megabyte mfetch microsec microsecond microseconds
	microsecs min minsert minus minute minutes mixdsdev mod mode module monitor month months
	months_between mselect multiple mupdate names national natural nchar ne next nextval nirabn nisize
	no noformat nolog normal noround not nowait null nullif num number numeric nvl octet_length of off
	on only open optimistic optimize option or oracle order out outer output overlaps overwrite packed
	pad pages param parse parseid partial participants password pattern pctfree permlimit pgmrefresh
	phonetic plan pointer pos position power precision prepare preserve prev primary prior priv
	privileges proc procedure procparam psm public qualifier queryno quick range raw rawtohex read
	readonly readwrite real reconnect referenced references reject relative release rename replace
	replication reset resource rest restart restore restrict reuse revoke rfetch rfill right rollback
	round row rowid rowno rownum rows rpad rtrim same save savepoint schema scroll search second
	seconds section segment select selectivity selupd seqno sequence serverdb session session_user set
	share shortname show shutdown sign size smallint some soundex sounds sourcepos space sql sql_db
	sqlcode sqlerror sqlid sqlmode sqlstate sqlwarning sqrt stamp standard startpos stat state
	statement statistics stddev stogroup store subdate subpages substr substring subtime subtrans sum
	suppression synonym sysdate sysdba system_user tabid table tabledef tablespace temp templimit
	temporary termchar then time timediff timeout timestamp timezone timezone_hour timezone_minute to
	to_char to_number trailing transaction transfile translate translation trigger triggerdef trim true
	trunc uid uirabn uisize union unique unknown unload unlock unpacked until update upper uqindex usa
	usage user usergroup userid using validproc value values varchar vargraphic variance varying verify
	version view virtual vsam vtrace wait weekofyear when whenever where with work write year years yes
	zone zoned
`)
