UPDATE rankings SET summary = 'It should predict best.', until = 10 WHERE entries::text = '[]';
