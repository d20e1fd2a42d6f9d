-- +goose Up
ALTER TABLE status_labels ADD COLUMN blocks_check_out boolean NOT NULL DEFAULT false;

ALTER TABLE transfers
    ADD COLUMN remainder_of_id bigint,
    ADD COLUMN redirected_by   bigint,
    ADD COLUMN redirected_at   timestamptz,
    ADD COLUMN redirect_reason text,
    ADD COLUMN recalled_by     bigint,
    ADD COLUMN recalled_at     timestamptz,
    ADD COLUMN recall_reason   text,
    ADD FOREIGN KEY (organization_id, remainder_of_id) REFERENCES transfers (organization_id, id),
    ADD FOREIGN KEY (organization_id, redirected_by) REFERENCES users (organization_id, id),
    ADD FOREIGN KEY (organization_id, recalled_by) REFERENCES users (organization_id, id);
CREATE UNIQUE INDEX transfers_remainder ON transfers (organization_id, remainder_of_id) WHERE remainder_of_id IS NOT NULL;

ALTER TABLE transfer_lines
    ADD COLUMN is_unlisted boolean NOT NULL DEFAULT false,
    ADD COLUMN arrived_at  timestamptz;

-- A plan whose count was rejected is assigned again, beside its completed assignment.
DROP INDEX audit_assignments_one_active;
CREATE UNIQUE INDEX audit_assignments_one_active ON audit_assignments (organization_id, plan_id)
    WHERE status NOT IN ('cancelled', 'completed');
ALTER TABLE audit_results ADD COLUMN is_final boolean NOT NULL DEFAULT false;

ALTER TABLE batches
    DROP CONSTRAINT batches_kind_check,
    ADD CONSTRAINT batches_kind_check CHECK (kind IN ('update', 'create', 'delete', 'revert', 'import')),
    ADD COLUMN revert_effect   varchar CHECK (revert_effect IN ('update', 'create', 'delete')),
    ADD COLUMN first_asset_key bigint,
    ADD COLUMN last_asset_key  bigint;
ALTER TABLE batch_items ADD COLUMN past jsonb;

ALTER TABLE sign_ins
    ADD COLUMN refreshed_at timestamptz,
    ADD COLUMN ended_at     timestamptz,
    ADD COLUMN end_reason   varchar,
    ADD COLUMN ended_by     bigint,
    ADD CONSTRAINT sign_ins_end_has_reason CHECK ((ended_at IS NULL) = (end_reason IS NULL)),
    ADD FOREIGN KEY (organization_id, ended_by) REFERENCES users (organization_id, id);
UPDATE sign_ins SET refreshed_at = updated_at;
ALTER TABLE sign_ins ALTER COLUMN refreshed_at SET NOT NULL;
