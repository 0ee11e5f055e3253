ARG NODE_IMAGE=node:20-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /opt/skep
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN node scripts/build.mjs \
 && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && rm -r src

FROM ${NODE_IMAGE}
# Kerberos authentication calls the system's GSSAPI library.
RUN apt-get update \
 && apt-get install -y --no-install-recommends libgssapi-krb5-2 \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/skep /opt/skep
# Beyond loopback, clients reach only the warehouse and the folders that are listed.
RUN mkdir -p /data /import /etc/skep \
 && chown node:node /data /import \
 && echo 'skep.access.readablePaths /import' >/etc/skep/spark-defaults.conf
ENV PATH=/opt/skep/bin:$PATH \
    SKEP_DATA_DIR=/data \
    SPARK_CONF_DIR=/etc/skep \
    HIVE_SERVER2_THRIFT_BIND_HOST=0.0.0.0
USER node
WORKDIR /import
VOLUME /data
EXPOSE 10000 4040
HEALTHCHECK --interval=30s --timeout=10s --start-period=10s CMD ["skep", "status"]
ENTRYPOINT ["skep", "start", "--foreground"]
