-- +goose Up
-- lower() follows the database's locale: under C it knows only ASCII, and under
-- Turkish it gives I no dot. So queries ignore case through these two, on text of
-- the default collation. The planner inlines them, so that as they stand they
-- match the indexes on lower(). Where that will not do, fit_locale replaces them.
CREATE FUNCTION fold_case(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN lower($1 COLLATE "default");
-- For both sides of a LIKE that a trigram index serves.
CREATE FUNCTION search_text(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN fold_case($1);

-- Rebuilds a unique index on fold_case. Rows that were stored as different, and
-- are now the same, stay: each but the first is exempt until its value changes.
-- +goose StatementBegin
CREATE FUNCTION refold_unique_index(index_name text, table_name text, scope text, column_name text)
RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    keys text := concat_ws(', ', scope, format('fold_case(%I)', column_name));
    stamp text := format('md5(id::text || %L || %I)', ' ', column_name);
    ids text;
    stamps text[];
BEGIN
    EXECUTE format('DROP INDEX %I', index_name);
    EXECUTE format('SELECT string_agg(id::text, %L ORDER BY id), array_agg(%s)
        FROM (SELECT *, row_number() OVER (PARTITION BY %s ORDER BY id) AS place FROM %I WHERE %I IS NOT NULL) ranked
        WHERE place > 1', ', ', stamp, keys, table_name, column_name) INTO ids, stamps;
    IF ids IS NOT NULL THEN
        keys := keys || format(', (CASE WHEN %s = ANY (%L::text[]) THEN id ELSE 0 END)', stamp, stamps);
        RETURN NEXT format('%s.%s differs only in case from that of an earlier row, and is kept, in the rows with id %s',
            table_name, column_name, ids);
    END IF;
    EXECUTE format('CREATE UNIQUE INDEX %I ON %I (%s)', index_name, table_name, keys);
END $$;
-- +goose StatementEnd

-- Runs at every start, and gives warnings for the operator. It changes nothing
-- where fold_case is right already. A new index on either function belongs here.
-- +goose StatementBegin
CREATE FUNCTION fit_locale() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    capitals text;
    smalls text;
    folded text;
    candidate text;
    folding text;
BEGIN
    IF current_setting('server_encoding') <> 'UTF8' THEN
        RETURN;
    END IF;
    PERFORM pg_advisory_xact_lock(hashtext('fit_locale'));
    -- Latin I and E acute, Cyrillic Zhe and Greek Sigma. This file must load in any encoding.
    capitals := 'I' || chr(201) || chr(1046) || chr(931);
    smalls := 'i' || chr(233) || chr(1078) || chr(963);
    IF fold_case(capitals) = smalls THEN
        RETURN;
    END IF;

    -- ICU comes first, as the likeliest to be there wherever a backup is restored.
    FOREACH candidate IN ARRAY ARRAY['und-x-icu', 'pg_c_utf8', 'C.utf8', 'C.UTF-8', 'en_US.utf8', 'en_US.UTF-8'] LOOP
        CONTINUE WHEN to_regcollation(quote_ident(candidate)) IS NULL;
        -- ICU gives the last Sigma of a word another form, which a part of that word would not match.
        folding := format('replace(lower($1 COLLATE %I), chr(962), chr(963))', candidate);
        BEGIN
            EXECUTE 'SELECT ' || folding INTO folded USING capitals;
        EXCEPTION WHEN feature_not_supported OR invalid_parameter_value THEN
            CONTINUE; -- It is listed, but this build or this system lacks it.
        END;
        EXIT WHEN folded = smalls;
    END LOOP;
    IF folded IS DISTINCT FROM smalls THEN
        RETURN NEXT 'the locale of the database does not know the case of all letters, and PostgreSQL has neither ICU nor a UTF-8 locale';
        RETURN;
    END IF;

    LOCK TABLE users, roles, assets;
    EXECUTE 'CREATE OR REPLACE FUNCTION fold_case(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN ' || folding;
    -- Under C, pg_trgm skips all but ASCII letters and digits. So each other byte
    -- is spelled as X or Y and two octal digits, once true digits have become
    -- capitals. Folded text has no capitals, so a match is still exact.
    CREATE OR REPLACE FUNCTION search_text(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
        RETURN replace(replace(replace(
            encode(decode(replace(translate(fold_case($1), '01234567', 'JKQUVWZF'), E'\\', E'\\\\'), 'escape'), 'escape'),
            E'\\2', 'X'), E'\\3', 'Y'), E'\\\\', E'\\');

    RETURN QUERY SELECT refold_unique_index('users_email', 'users', NULL, 'email');
    RETURN QUERY SELECT refold_unique_index('users_user_name', 'users', 'organization_id', 'user_name');
    RETURN QUERY SELECT refold_unique_index('roles_name', 'roles', 'organization_id', 'name');
    DROP INDEX assets_label_folded, assets_search;
    CREATE INDEX assets_label_folded ON assets (organization_id, fold_case(label_id COLLATE "default"));
    CREATE INDEX assets_search ON assets USING gin (
        search_text((label_id || E'\n' || coalesce(name, '') || E'\n' || coalesce(serial_number, '')) COLLATE "default") gin_trgm_ops
    );
    ANALYZE users, roles, assets;
END $$;
-- +goose StatementEnd
