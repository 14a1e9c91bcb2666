-- A bare SEQNO is the ISN, also beside a SEQNO(1) in the select list.
\define 7 f 1,AA,1,A%1,MA,1,A,MU
\load 7 {"AA": "x", "MA": ["a", "b"]}
\load 7 {"AA": "y", "MA": ["c"]}
SELECT SEQNO(1), ma FROM f_ma ORDER BY SEQNO DESC, ma;
> 1 | c
> 1 | a
> 2 | b
SELECT SEQNO, SEQNO(1) FROM f_ma ORDER BY SEQNO(1) DESC, SEQNO;
> 1 | 2
> 1 | 1
> 2 | 1
SELECT SEQNO(1), COUNT(*) FROM f_ma GROUP BY SEQNO, SEQNO(1) ORDER BY 1;
> 1 | 1
> 1 | 1
> 2 | 1

-- Where the rows have no ISN, it is the one in the list.
SELECT DISTINCT SEQNO(1) FROM f_ma ORDER BY SEQNO DESC;
> 2
> 1
SELECT seqno FROM (SELECT SEQNO(1) FROM f_ma) s ORDER BY seqno;
> 1
> 1
> 2
