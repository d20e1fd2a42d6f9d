# Read by graph/generate, which `make generate` runs.
schema:
  - graph/*.graphqls
exec:
  layout: follow-schema
  dir: graph/generated
  package: generated
  # Or the 100,000 row errors of an import would each get a goroutine at once.
  worker_limit: 500
model:
  filename: graph/model/models_gen.go
  package: model
resolver:
  layout: follow-schema
  dir: graph
  package: graph
  filename_template: "{name}.resolvers.go"
  omit_template_comment: true
autobind:
  - assettracker/ent
models:
  ID: { model: assettracker/internal/platform/gid.ID }
  String: { model: [github.com/99designs/gqlgen/graphql.String, assettracker/internal/platform/viewer.Permission] }
  Node: { model: assettracker/internal/platform/gid.Node }
  PageInfo: { model: assettracker/internal/platform/page.Info }
  JSON: { model: assettracker/ent/stored.JSON }
  DateTime: { model: assettracker/graph/scalar.DateTime }
  Date: { model: assettracker/graph/scalar.Date }
  Decimal: { model: assettracker/graph/scalar.Decimal }
# graph/middleware.go enforces these, along with what follows from them.
directives:
  requires: { skip_runtime: true }
  requiresAny: { skip_runtime: true }
  signedIn: { skip_runtime: true }
  public: { skip_runtime: true }
omit_complexity: true
omit_root_models: true
omit_getters: true
omit_gqlgen_file_notice: true
omit_typed_input_unmarshalers: true
skip_mod_tidy: true
skip_validation: true
local_prefix: assettracker
