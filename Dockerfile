FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
COPY client/package.json client/
RUN npm ci --ignore-scripts --no-audit
COPY .swcrc tsconfig.json ./
COPY scripts scripts
COPY prisma prisma
COPY src src
COPY client client
COPY web web
# The optional packages hold the embedded PostgreSQL and the build's tools. A container uses DATABASE_URL.
RUN npm run build && npm ci --workspaces=false --omit=dev --omit=optional --ignore-scripts --no-audit

FROM node:22-bookworm-slim
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/web/dist /app/web/dist
COPY package.json catalog.yaml /app/
COPY prisma/migrations /app/prisma/migrations
RUN ln -s /app/dist/main.js /usr/local/bin/billing-hub && install -d -o node -g node /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3005 DATA_DIR=/data
USER node
WORKDIR /data
EXPOSE 3005
HEALTHCHECK --interval=10s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health/ready`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["billing-hub"]
CMD ["serve"]
