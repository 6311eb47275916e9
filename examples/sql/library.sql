-- A lending library.
CREATE TABLE IF NOT EXISTS book (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    title   TEXT NOT NULL COLLATE NOCASE,
    price   DECIMAL(8, 2) DEFAULT 0 CHECK (price >= 0),
    key     TEXT GENERATED ALWAYS AS (lower(title)) STORED
);

CREATE TABLE loan (
    book    INTEGER REFERENCES book (id) ON DELETE CASCADE,
    reader  TEXT,
    begin   DATE DEFAULT CURRENT_DATE,
    end     DATE,
    PRIMARY KEY (book, begin)
) WITHOUT ROWID;

CREATE TRIGGER one_at_a_time BEFORE INSERT ON loan
WHEN EXISTS (SELECT 1 FROM loan WHERE book = new.book AND end IS NULL)
BEGIN
    SELECT RAISE(ABORT, 'that book is out');
END;

INSERT INTO book (id, title) VALUES (1, 'Emma'), (2, 'Ulysses')
ON CONFLICT (id) DO UPDATE SET title = excluded.title;

WITH counts (book, loans) AS (SELECT book, count(*) FROM loan GROUP BY book)
SELECT title, rank() OVER (ORDER BY loans DESC NULLS LAST) AS place
FROM book LEFT JOIN counts ON counts.book = book.id
WHERE price BETWEEN 1 AND 20 AND title NOT LIKE '%!%%' ESCAPE '!'
LIMIT 10;
