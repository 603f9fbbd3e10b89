import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query/react'
import type { Product, Review } from '../../types.ts'

/**
 * Queries start in app/listeners.ts, and components read them with `useQueryState`. `useQuery`
 * would dispatch, and perhaps fetch, whenever a jump mounts a component.
 */
export const catalogApi = createApi({
  baseQuery: fetchBaseQuery({ baseUrl: '/api' }),
  tagTypes: ['Reviews'],
  keepUnusedDataFor: Infinity,
  endpoints: (build) => ({
    getProducts: build.query<Product[], void>({ query: () => 'products' }),
    getReviews: build.query<Review[], string>({
      query: (product) => ({ url: 'reviews', params: { product } }),
      providesTags: (_reviews, _error, product) => [{ type: 'Reviews', id: product }],
    }),
    addReview: build.mutation<Review, { product: string } & Omit<Review, 'id'>>({
      query: ({ product, ...body }) => ({
        url: 'reviews',
        method: 'POST',
        params: { product },
        body,
      }),
      invalidatesTags: (_review, _error, { product }) => [{ type: 'Reviews', id: product }],
    }),
  }),
})
