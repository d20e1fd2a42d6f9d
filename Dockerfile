# Untested: see "Containers" in docs/operation.md.
FROM node:22-bookworm-slim AS graphiql
COPY internal/httpapi/graphiql/npm /npm
RUN node /npm/fetch.mjs

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=graphiql /npm/dist internal/httpapi/graphiql/npm/dist
ARG VERSION=development
RUN make release-binary VERSION="$VERSION" OUT=/assettracker

FROM debian:bookworm-slim
# backup and restore use the pg_dump and pg_restore of the database's own major
# version. Debian has only one, so they come from PostgreSQL's repository.
ARG POSTGRES_MAJORS="15 16 17 18"
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates postgresql-common \
    && /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y \
    && apt-get install --yes --no-install-recommends $(printf 'postgresql-client-%s ' $POSTGRES_MAJORS) \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 999 --create-home --home-dir /data assettracker
COPY --from=build /assettracker /usr/local/bin/
USER 999
WORKDIR /data
ENV HOST=0.0.0.0 TRACKER_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m CMD ["assettracker", "ready"]
ENTRYPOINT ["assettracker"]
CMD ["serve"]
