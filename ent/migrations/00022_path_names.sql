-- +goose Up
-- Each row of a tree keeps its names from the top, as "Aisle 1 > Rack 2". Every
-- update of an asset reads them, and a rename or a move is rare.
-- +goose StatementBegin
CREATE FUNCTION set_path_name() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    above text;
BEGIN
    IF NEW.parent_id IS NOT NULL THEN
        EXECUTE format('SELECT path_name FROM %I WHERE organization_id = $1 AND id = $2', TG_TABLE_NAME)
            INTO above USING NEW.organization_id, NEW.parent_id;
    END IF;
    NEW.path_name := concat_ws(' > ', above, NEW.name);
    RETURN NEW;
END $$;
-- +goose StatementEnd

-- Writing a child's path_name makes set_path_name work it out again.
-- +goose StatementBegin
CREATE FUNCTION pass_path_name_down() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('UPDATE %I SET path_name = path_name WHERE organization_id = $1 AND parent_id = $2', TG_TABLE_NAME)
        USING NEW.organization_id, NEW.id;
    RETURN NULL;
END $$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE keep_path_names(name text, kind text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %I ADD COLUMN path_name text NOT NULL DEFAULT %L', name, '');
    CALL audit_table(name, kind, '{path_name}');
    EXECUTE format('CREATE TRIGGER set_path_name BEFORE INSERT OR UPDATE OF name, parent_id, path_name ON %I
        FOR EACH ROW EXECUTE FUNCTION set_path_name()', name);
    EXECUTE format('CREATE TRIGGER pass_path_name_down AFTER UPDATE ON %I
        FOR EACH ROW WHEN (OLD.path_name <> NEW.path_name) EXECUTE FUNCTION pass_path_name_down()', name);
    EXECUTE format('UPDATE %I SET path_name = path_name WHERE parent_id IS NULL', name);
END $$;
-- +goose StatementEnd

CALL keep_path_names('zones', 'zone');
CALL keep_path_names('departments', 'department');
CALL keep_path_names('asset_types', 'asset_type');
