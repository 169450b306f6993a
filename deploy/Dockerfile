# From the repository's root: docker build -f deploy/Dockerfile -t headroom:0.2.0 .
FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/Headroom.Cli -c Release --use-current-runtime --no-self-contained -o /opt/headroom

FROM ubuntu:24.04
RUN apt-get update && apt-get install -y --no-install-recommends aspnetcore-runtime-10.0 ca-certificates curl tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/headroom headroom
COPY --from=build /opt/headroom /opt/headroom
ENV PATH=/opt/headroom:$PATH
USER 10001:10001
WORKDIR /var/lib/headroom
EXPOSE 8080 4053
ENTRYPOINT ["headroom"]
CMD ["node"]
