# Untested: see docs/deployment.md.
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm -rf .next/cache

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app .
RUN install -d -o node -g node /data
USER node
ENV KEYWARD_HOST=0.0.0.0 KEYWARD_DATA_DIR=/data
VOLUME /data
EXPOSE 3000 8080
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:3000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "bin/keyward.js"]
CMD ["serve"]
