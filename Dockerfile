FROM node:22-bookworm-slim AS build
WORKDIR /src
COPY package.json package-lock.json .npmrc ./
COPY client/package.json client/
RUN npm ci --ignore-scripts --no-audit
COPY . .
# Packing builds the hub, the client and the pages, and picks the files that ship.
RUN npm pack && tar -xzf billing-hub-*.tgz
# The optional packages hold the embedded PostgreSQL and the build's tools. A container uses DATABASE_URL.
RUN npm ci --workspaces=false --omit=dev --omit=optional --ignore-scripts --no-audit

FROM node:22-bookworm-slim
COPY --from=build /src/node_modules /app/node_modules
COPY --from=build /src/package /app
RUN ln -s /app/dist/main.js /usr/local/bin/billing-hub && install -d -o node -g node /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3005 WORKER_PORT=3015 DATA_DIR=/data
# The user node, by number, so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 3005 3015
# "serve" answers on PORT, and "worker" on WORKER_PORT.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "Promise.any([process.env.PORT, process.env.WORKER_PORT].map((port) => fetch(`http://127.0.0.1:${port}/health/ready`))).then(({ ok }) => process.exit(ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["billing-hub"]
CMD ["serve"]
