x-tranchery: &tranchery
  build:
    context: .
    args:
      EXTRAS: "[cluster]"
  image: tranchery
  volumes:
    - kernels:/var/cache/tranchery
  read_only: true
  tmpfs:
    - /tmp
  cap_drop:
    - ALL
  restart: unless-stopped

# Whoever can reach Dask can run code on it, so it has no port and no way out.
x-dask: &dask
  <<: *tranchery
  profiles:
    - cluster
  networks:
    - cluster
  healthcheck:
    disable: true

services:
  api:
    <<: *tranchery
    # Set TRANCHERY_API_KEYS before publishing it beyond loopback.
    ports:
      - "127.0.0.1:8000:8000"
    environment:
      - TRANCHERY_API_KEYS
      - TRANCHERY_CORS_ORIGINS
      - TRANCHERY_DASK_SCHEDULER
    networks:
      - default
      - cluster
    # Longer than a request's deadline, so that a running one can finish.
    stop_grace_period: 130s

  scheduler:
    <<: *dask
    command: dask scheduler --no-dashboard

  worker:
    <<: *dask
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    deploy:
      replicas: 2

networks:
  cluster:
    internal: true

volumes:
  kernels:
