-- Where an array can only be meant as its text, it is.
SELECT 'ids: ' || ARRAY[1, 2], ARRAY[1, 2] || ' in all', ARRAY[1, 2] || '3';
> ids: {1,2} | {1,2} in all | {1,2,3}
SELECT ARRAY[1, 2] LIKE '{1,%', ARRAY[1, 'a'];
> true | {1,a}
